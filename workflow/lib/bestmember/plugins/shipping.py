"""Send a plug-in's files with a task, so that the workers of a cluster need no copy of them."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from bestmember.errors import InputError
from bestmember.plugins import loading, source
from bestmember.plugins.source import Plugin

_RECEIVED: dict[tuple[str, str], Plugin] = {}
_RECEIVING = threading.Lock()


@dataclass(frozen=True)
class Parcel:
    """A plug-in on its way to another process. Unpickling it imports and returns the plug-in."""

    plugin: Plugin

    def __reduce__(self) -> tuple[Any, ...]:
        """Have the receiver call `_receive`."""
        return _receive, (self.plugin,)


def _receive(sent: Plugin) -> Plugin:
    with _RECEIVING:
        if (sent.name, sent.code) not in _RECEIVED:
            _RECEIVED[sent.name, sent.code] = _find_or_unpack(sent)
    plugin = _RECEIVED[sent.name, sent.code]
    loading.load_plugin(plugin)
    return plugin


def _find_or_unpack(sent: Plugin) -> Plugin:
    with suppress(InputError):
        if (here := loading.read_at(sent.name, loading.locate(sent))).code == sent.code:
            return here
    if not sent.is_installed:
        folder = Path(_make_scratch().name, f"{sent.name}-{sent.code}")
        for name, content in sent.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        if (here := source.read_file(folder / sent.path.name)).code == sent.code:
            return here
    raise InputError(
        f"A worker of the cluster lacks this version of the plug-in {sent.path}. Install it there "
        "too, or put the files that it reads in its own folder."
    )


@cache
def _make_scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="bestmember-plugins-")  # removed as the worker exits
