"""Settings of the whole process, which a command or a job makes as it starts.

Importing the library makes none of them.
"""

import atexit
import gc
import signal
import sys
import warnings
from typing import Any

from bestmember.errors import InputWarning
from bestmember.util.progress import show_progress


def start_quickly() -> None:
    """Collect garbage less often, and not at exit, so that a short process takes less time."""
    # Imports make many objects and almost no garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def clean_up_on_termination() -> None:
    """Make SIGTERM unwind the stack as Ctrl-C does, so that half-written drafts are removed."""
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))


def ignore_empty_slices() -> None:
    """Hide numpy's warnings that `nanmean` and its like met only NaN, which any gap causes."""
    messages = "Mean of empty slice|Degrees of freedom <= 0 for slice|All-NaN slice"
    warnings.filterwarnings("ignore", messages, RuntimeWarning)


def start_process() -> None:
    """Turn on progress reports, and print each `InputWarning` as one line on standard error."""
    show_progress()
    ignore_empty_slices()  # the library avoids them, but a plug-in need not
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            print(f"Warning: {message}", file=sys.stderr)
        else:
            usual(message, category, *where, **more)

    warnings.showwarning = show
