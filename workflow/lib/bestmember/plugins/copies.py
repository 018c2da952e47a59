"""Keep a copy of each version of a plug-in in a results folder, and check or find those copies."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from bestmember.plugins.source import Plugin, name_plugin
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.ownership import read_checksums, record_checksums, set_aside
from bestmember.provenance.paths import name_plugin_copy
from bestmember.provenance.stamps import read_receipts, sha256
from bestmember.storage.files import atomic


def keep_copies(results: Path, plugins: Iterable[Plugin]) -> Iterator[str]:
    """Copy the plug-ins' files into a results folder, and yield a message for each file set aside.

    A copy's folder is named by a hash of the plug-in's code, so an edit to a comment replaces the
    copy, and any other edit adds one. A copy that the user has changed is set aside first. Nothing
    is copied until the result is iterated over.
    """
    checksums = read_checksums(results)
    for plugin in plugins:
        folder = name_plugin_copy(plugin.name, plugin.code)
        files = {f"{folder}/{name}": content for name, content in plugin.files.items()}
        for name, content in files.items():
            if (path := results / name).is_file():
                if path.read_bytes() == content:
                    continue
                if sha256(path) != checksums.get(name):
                    yield set_aside(results, name)
            with atomic(path) as draft:
                draft.write_bytes(content)
        record_checksums(results, files)


def check_copies(results: Path) -> Iterator[FileProblem]:
    """Yield a problem for each changed or deleted file in a copy that some result rests on."""
    checksums = read_checksums(results)
    for plugin, code in dict.fromkeys(_list_used(results)):
        folder = name_plugin_copy(plugin, code)
        detail = f"it is part of the copy of the plug-in {plugin}"
        if not (results / folder).is_dir():
            yield FileProblem(folder, "deleted", f"it held the copy of the plug-in {plugin}")
            continue
        for name in (name for name in checksums if name.startswith(f"{folder}/")):
            if not (results / name).is_file():
                yield FileProblem(name, "deleted", detail)
            elif sha256(results / name) != checksums[name]:
                yield FileProblem(name, "edited", detail)


def find_copies(results: Path, paths: Iterable[str]) -> list[str]:
    """Replace each path of a plug-in that does not exist by that of its copy in a results folder.

    Of several versions, that which made the latest result is taken. A path with no copy stays.
    """
    found = []
    for path in map(Path, paths):
        copies = []
        if not path.is_file():
            name = name_plugin(path)
            used = [code for plugin, code in _list_used(results) if plugin == name]
            for code in (*reversed(used), "*"):
                copies += sorted(results.glob(f"{name_plugin_copy(name, code)}/{path.name}"))
        found.append(str(next(iter(copies), path).absolute()))
    return found


def _list_used(results: Path) -> list[tuple[str, str]]:
    """List the name and hash of each plug-in in the folder's receipts, the latest last."""
    receipts = sorted((receipt for _, receipt in read_receipts(results)), key=lambda r: r.ended)
    return [
        (name, record["code"])
        for receipt in receipts
        if not receipt.edited
        for name, record in receipt.stamp.parameters.get("plugins", {}).items()
    ]
