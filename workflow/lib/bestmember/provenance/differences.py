"""The ways in which two stamps differ: why a result is stale, or why two runs gave other files."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from bestmember.provenance.code.pinning import is_portable
from bestmember.provenance.stamps import Stamp

#: The field of `Stamp` that differs. `release` takes the place of `code` where a fingerprint is
#: an earlier release's, and `input names` that of `inputs` where the two name other files.
#: `plugins` means that a plug-in's own code differs.
Cause = Literal[
    "release", "parameters", "wildcards", "code", "versions", "input names", "wiring", "inputs",
    "sources", "plugins",
]  # fmt: skip


@dataclass(frozen=True)
class StampDifference:
    """One thing in which two stamps differ."""

    cause: Cause
    #: The dotted setting, package, plug-in or input concerned, if the cause has several.
    key: str = ""
    #: The key's value in each stamp, as JSON; None where that stamp lacks the key.
    old: str | None = None
    new: str | None = None


def stamp_differences(old: Stamp, new: Stamp) -> Iterator[StampDifference]:
    """Yield all in which two stamps differ, starting with what best explains the rest.

    Only the packages that both stamps name are compared. Other code can reach other packages, and
    an optional package may be installed in one place alone.
    """
    comparable = is_portable(old.code) and is_portable(new.code)
    if old.code != new.code and not comparable:
        yield StampDifference("release")
    before, after = ({**stamp.parameters, "plugins": None} for stamp in (old, new))
    yield from _compare("parameters", before, after)
    yield from _compare_plugins(*(stamp.parameters.get("plugins", {}) for stamp in (old, new)))
    yield from _compare("wildcards", old.wildcards, new.wildcards)
    if old.code != new.code and comparable:
        yield StampDifference("code")
    yield from _compare_shared("versions", old.versions, new.versions)
    if old.inputs.keys() != new.inputs.keys():
        yield StampDifference("input names")
    if old.wiring != new.wiring:
        yield StampDifference("wiring")
    yield from _compare_shared("inputs", old.inputs, new.inputs)
    if sorted(old.sources.values()) != sorted(new.sources.values()):
        yield StampDifference("sources")


def _compare_plugins(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[StampDifference]:
    codes = ({name: record["code"] for name, record in each.items()} for each in (old, new))
    yield from _compare("plugins", next(codes), next(codes))
    for name in sorted(old.keys() & new.keys()):
        was, now = old[name], new[name]
        prefix = f"method_options.{name}."
        yield from _compare("parameters", was.get("options", {}), now.get("options", {}), prefix)
        if was["library"] != now["library"]:
            yield StampDifference("code")
        yield from _compare_shared("versions", was["packages"], now["packages"])


def _compare_shared(
    cause: Cause, old: Mapping[str, str], new: Mapping[str, str]
) -> Iterator[StampDifference]:
    shared = old.keys() & new.keys()
    return _compare(cause, {key: old[key] for key in shared}, {key: new[key] for key in shared})


def _compare(
    cause: Cause, old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = ""
) -> Iterator[StampDifference]:
    for key in sorted(old.keys() | new.keys()):
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            yield from _compare(cause, old[key], new[key], f"{prefix}{key}.")
            continue
        before, after = (json.dumps(each[key]) if key in each else None for each in (old, new))
        if before != after:
            yield StampDifference(cause, prefix + key, before, after)
