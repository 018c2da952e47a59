"""The one rule that protects users' files in a folder that bestmember writes to.

A file may be replaced or deleted only if it is *ours*: bestmember can show that it wrote the file,
and that nobody has changed it since. A result shows this by the checksum in its receipt. Any other
file, such as a log or the RO-Crate, shows it by its line in the folder's list of checksums.

A file that is not ours is never lost. In a folder that bestmember has not used before, the command
is refused. Elsewhere the file is moved to a numbered name under `set-aside/`, and the user is told.
"""

import itertools
import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from bestmember.errors import InputError
from bestmember.provenance.paths import LOGS, RECEIPTS, RECORD, RUNS, SET_ASIDE
from bestmember.provenance.stamps import (
    mark_discarded,
    read_receipt,
    read_receipts,
    receipt_path,
    sha256,
)
from bestmember.storage.files import write_text

#: The list of checksums of the files that have no receipt, in the format of `sha256sum`.
CHECKSUMS = ".bestmember.sha256"
_CHECKSUM_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
# How a job's log and a benchmark begin. A killed run or an earlier release lists neither.
_LOG_START = re.compile(rb"\d{4}-\d\d-\d\dT\S+ started \{|s\th:m:s\t")


def is_ours(folder: Path, name: str, checksums: dict[str, str] | None = None) -> bool:
    """Return whether the file `name` in `folder` may be replaced or deleted.

    It may if bestmember wrote it and nobody has changed it since, or if it is empty or absent.
    `checksums` is the result of `read_checksums`, for a caller that asks about many files.
    """
    path = folder / name
    if not path.is_file():
        return not os.path.lexists(path)
    if not path.stat().st_size:
        return True
    if name == CHECKSUMS:
        return all(map(_CHECKSUM_LINE.fullmatch, _read_lines(path)))
    if name.startswith(f"{RECEIPTS}/"):
        receipt = read_receipt(folder, name.removeprefix(f"{RECEIPTS}/").removesuffix(".json"))
        return receipt is not None and not receipt.edited
    if receipt := read_receipt(folder, name):
        return not receipt.edited and sha256(path) == receipt.sha256
    if checksum := (read_checksums(folder) if checksums is None else checksums).get(name):
        return sha256(path) == checksum
    with path.open("rb") as file:
        return name.startswith(f"{LOGS}/") and bool(_LOG_START.match(file.read(100)))


def refuse_foreign_folder(folder: Path, names: Iterable[str]) -> None:
    """Raise `InputError` if writing `names` would disturb a folder that is new to bestmember.

    Many projects have a `results` folder of their own, whose files must stay where they are.
    """
    if _has_been_used(folder):
        return
    records = (path for path in (folder / RECEIPTS).rglob("*") if not path.is_dir())
    names = [*names, CHECKSUMS, *(path.relative_to(folder).as_posix() for path in records)]
    if obstacles := _find_obstacles(folder, names):
        raise InputError(
            f"{folder.absolute()} already holds {', '.join(obstacles[:3])}"
            f"{' and more' if len(obstacles) > 3 else ''}, which bestmember did not write and "
            "would have to replace. Choose a new folder, or that of an earlier run."
        )


def make_room(folder: Path, names: Iterable[str]) -> list[str]:
    """Set aside whatever is not ours among the files `names`, which are about to be written.

    Returns a message for the user about each file that was moved.
    """
    return [set_aside(folder, name) for name in _find_obstacles(folder, [CHECKSUMS, *names])]


def set_aside(folder: Path, name: str) -> str:
    """Move a file to an unused numbered name under `set-aside/`, and return a message about it."""
    original = Path(folder, SET_ASIDE, name)
    numbered = (original.with_stem(f"{original.stem}.{n}") for n in itertools.count(1))
    new_path = next(path for path in numbered if not os.path.lexists(path))
    was_written_here = read_receipt(folder, name) or name in read_checksums(folder)
    try:
        new_path.parent.mkdir(parents=True, exist_ok=True)
        _move(folder / name, new_path)
    except OSError as error:
        raise InputError(
            f"{folder / name} is in the way, and cannot be moved to {new_path}: {error.strerror}. "
            "Move it away yourself."
        ) from error
    cause = "has been changed" if was_written_here else "is not on record as bestmember's own"
    return f"{name} {cause}, so it was set aside as {new_path}."


def remove_result(folder: Path, name: str) -> None:
    """Delete a result and its receipt. A file that is not ours stays, and so does its receipt."""
    if read_receipt(folder, name) and is_ours(folder, name):
        (folder / name).unlink(missing_ok=True)
        receipt_path(folder, name).unlink()


def discard_result(folder: Path, name: str) -> None:
    """Delete a result to save space, if it is ours. Its receipt stays, and says so."""
    if read_receipt(folder, name) and is_ours(folder, name):
        mark_discarded(folder, name)
        (folder / name).unlink()


def read_checksums(folder: Path) -> dict[str, str]:
    """Return the SHA-256 that bestmember noted for each file without a receipt, by its name."""
    matches = map(_CHECKSUM_LINE.fullmatch, _read_lines(folder / CHECKSUMS))
    return {match[2]: match[1] for match in matches if match}


def record_checksums(folder: Path, names: Iterable[str]) -> None:
    """Note the checksums of files without receipts, which bestmember has just written."""
    written = {name: sha256(folder / name) for name in names if (folder / name).is_file()}
    _write_checksums(folder, read_checksums(folder) | written)


def forget_checksums(folder: Path, names: Iterable[str]) -> None:
    """Drop the checksums of files that are about to be rewritten, in case the run is killed."""
    checksums = read_checksums(folder)
    _write_checksums(folder, {name: checksums[name] for name in checksums.keys() - set(names)})


def _write_checksums(folder: Path, checksums: dict[str, str]) -> None:
    lines = (f"{checksum}  {name}\n" for name, checksum in sorted(checksums.items()))
    write_text("".join(lines), folder / CHECKSUMS)


def _read_lines(path: Path) -> list[str]:
    return path.read_text("utf-8", "replace").splitlines() if path.is_file() else []


def _has_been_used(folder: Path) -> bool:
    if any(read_receipts(folder)) or RECORD in read_checksums(folder):
        return True
    # A first run that was killed early has left only its history entry.
    with suppress(OSError):
        return any(b'"request"' in path.read_bytes() for path in (folder / RUNS).glob("*.json"))
    return False


def _find_obstacles(folder: Path, names: Iterable[str]) -> list[str]:
    """Return the names that are not ours, and any file that stands where a folder must be."""
    names, checksums = list(dict.fromkeys(names)), read_checksums(folder)
    parents = {str(parent) for name in names for parent in PurePosixPath(name).parents[:-1]}
    return [
        *(n for n in sorted(parents) if (folder / n).exists() and not (folder / n).is_dir()),
        *(name for name in names if not is_ours(folder, name, checksums)),
    ]


def _move(path: Path, new_path: Path) -> None:
    if path.is_symlink():  # a relative link would point elsewhere from its new place
        new_path.symlink_to(os.path.realpath(path))
        path.unlink()
    else:
        shutil.move(path, new_path)  # part of a results folder may lie on another disk
