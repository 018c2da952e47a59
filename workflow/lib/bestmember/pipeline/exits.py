"""End a command with one plain message, and no traceback, when the program is not at fault."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from bestmember.errors import InputError
from bestmember.storage.disk import describe_disk_error

#: The exit status with which shells report Ctrl-C.
INTERRUPTED = 130


@contextmanager
def exit_plainly() -> Iterator[None]:
    """Exit with status 2 after a user's mistake or a full disk, and with 130 after Ctrl-C."""
    try:
        yield
    except InputError as error:
        _exit(f"Error: {error}", 2)
    except OSError as error:
        if not (problem := describe_disk_error(error)):
            raise
        _exit(f"Error: Cannot write {error.filename or 'the output'}: {problem}.", 2)
    except (KeyboardInterrupt, SystemExit) as stop:
        # Typer turns Ctrl-C into a silent exit with that status.
        if isinstance(stop, SystemExit) and stop.code != INTERRUPTED:
            raise
        _exit(
            "Stopped by Ctrl-C. No file is half written, and the command can be run again.",
            INTERRUPTED,
        )


def _exit(message: str, status: int) -> None:
    print(message, file=sys.stderr)
    raise SystemExit(status) from None
