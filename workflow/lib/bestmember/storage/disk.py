"""Explain why a file cannot be written: a full disk, a quota or a read-only folder.

NetCDF reports a full disk as "Permission denied" or "HDF error", and a job on a full disk cannot
even write its log. The real cause is therefore found by a small trial write.
"""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bestmember.errors import InputError

_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space, or write to another disk",
    errno.EDQUOT: "your disk quota is used up. Free some space, or write to another disk",
    errno.EFBIG: "a file would exceed the largest size allowed here (see `ulimit -f`)",
    errno.EROFS: "the folder is read-only. Write to another folder, or to a copy of this one",
    errno.EACCES: "you have no permission to write there. Choose another folder",
}


def describe_disk_error(error: OSError) -> str | None:
    """Return the cause and the way out, if `error` means that a disk takes no more writes."""
    # A lack of permission may as well concern a file that was being read.
    return None if error.errno == errno.EACCES else _CAUSES.get(error.errno or 0)


def find_write_problem(folder: Path, size: int = 0, trial_bytes: int = 2**16) -> str | None:
    """Try a small write in a folder, and return the cause and the way out if it fails.

    Parameters
    ----------
    folder
        Where to write. If it does not exist yet, its nearest parent that does is tried.
    size
        The position in the trial file at which to write, to meet any limit on a file's size.
    trial_bytes
        How much to write. A nearly full disk may still take a small file.
    """
    folder = next(each for each in (folder.absolute(), *folder.absolute().parents) if each.exists())
    try:
        with tempfile.TemporaryFile(dir=folder) as trial:
            trial.seek(size)
            trial.write(os.urandom(trial_bytes))  # random, since some disks compress
            trial.flush()
    except OSError as error:
        return _CAUSES.get(error.errno or 0)
    return None


def require_writable(folder: Path) -> None:
    """Raise `InputError`, with the cause, unless files can be written in `folder`."""
    if problem := find_write_problem(folder, trial_bytes=1):
        raise InputError(f"Cannot write to {folder}: {problem}.")


@contextmanager
def explain_write_errors(output: Path, draft: Path) -> Iterator[None]:
    """Turn a failure inside a `with` block into an `InputError`, if the disk is its cause.

    Parameters
    ----------
    output
        The file that the message names.
    draft
        The file that the block writes, or a folder of such files. It must outlast the block,
        because removing it would free the space whose lack is to be shown.
    """
    try:
        yield
    except (OSError, RuntimeError) as error:
        problem = describe_disk_error(error) if isinstance(error, OSError) else None
        files = [each for each in (draft, *draft.glob("*")) if each.is_file()]
        size = max((each.stat().st_size for each in files), default=0)
        if problem := problem or find_write_problem(draft.parent, size):
            raise InputError(f"Cannot write {output}: {problem}.") from error
        raise
