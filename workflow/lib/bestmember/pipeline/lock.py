"""Let only one run, and only that run's jobs, write to a results folder.

The lock is one that the system frees when its process dies, so a killed run blocks nothing. But its
jobs may live on, here or on a cluster. Each run therefore makes a marker file with a name of its
own, and passes that name to its jobs. The next run removes the marker, and a job whose marker is
gone stops before it writes anything more.
"""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.ownership import is_ours
from bestmember.provenance.paths import LOCK, RECEIPTS

_MARKER_VARIABLE = "BESTMEMBER_RUN_MARKER"
_MARKER_PREFIX = ".run-"


@contextmanager
def lock_folder(results: Path) -> Iterator[None]:
    """Hold a results folder for a `with` block. Such blocks may be nested.

    Raises
    ------
    InputError
        If another process holds the folder, or the folder cannot be written to.
    """
    from filelock import FileLock, Timeout

    if not is_ours(results, LOCK):  # locking would empty it
        raise InputError(f"{results / LOCK} is not bestmember's lock file. Move it away.")
    lock = FileLock(results / LOCK, blocking=False, is_singleton=True)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"Another run is working in {results}. Wait for it, or use -d.") from None
    except OSError as error:
        raise InputError(f"Cannot write to {results}: {error.strerror}.") from None
    try:
        with _mark_run(results):
            yield
    finally:
        lock.release()


def require_current_run() -> None:
    """Raise `InputError` in a job whose run has ended, or has been followed by another."""
    marker = os.environ.get(_MARKER_VARIABLE)  # some clusters pass no variables on
    if marker and not Path(marker).exists():
        raise InputError("The run that started this job has ended, so the job writes nothing.")


@contextmanager
def _mark_run(results: Path) -> Iterator[None]:
    for earlier in (results / RECEIPTS).glob(f"{_MARKER_PREFIX}*"):
        earlier.unlink()
    marker = (results / RECEIPTS / f"{_MARKER_PREFIX}{secrets.token_hex(8)}").absolute()
    marker.touch()
    outer = os.environ.get(_MARKER_VARIABLE, "")
    os.environ[_MARKER_VARIABLE] = str(marker)
    try:
        yield
    finally:
        os.environ[_MARKER_VARIABLE] = outer
        marker.unlink(missing_ok=True)
