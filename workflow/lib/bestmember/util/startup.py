"""What a command or a job, but not an imported library, does to its process as it starts."""

import atexit
import gc
import signal
import sys
import warnings
from typing import Any

from bestmember.errors import InputWarning
from bestmember.util.progress import show_progress


def start_quickly() -> None:
    """Spend less on collecting garbage, which slows the start and the end of a short process."""
    # Imports make many objects and almost no garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def clean_up_on_termination() -> None:
    """Make SIGTERM unwind the stack as Ctrl-C does, so that half-written drafts are removed."""
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))


def start_process() -> None:
    """Show progress, and print doubts about the input as one line each."""
    show_progress()
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            print(f"Warning: {message}", file=sys.stderr)
        else:
            usual(message, category, *where, **more)

    warnings.showwarning = show
