"""Progress of long loops. The library is silent until a command or a job turns it on."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_LOG_EVERY_SECONDS = 10.0
_shown = False


def show_progress() -> None:
    """Report on standard error from now on."""
    global _shown
    _shown = True


def track(items: Iterable[T], description: str, total: int) -> Iterator[T]:
    """Yield the items. A slow loop gets a bar on a terminal, and an occasional line elsewhere."""
    remaining = iter(items)
    reported = time.monotonic()
    for done, item in enumerate(remaining, 1):
        yield item
        waited = time.monotonic() - reported
        if not _shown or done == total or waited < _QUIET_SECONDS:
            continue
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track as bar

            console = Console(stderr=True)
            yield from bar(remaining, description, total, done, console=console, transient=True)
        elif waited > _LOG_EVERY_SECONDS:
            print(f"{description}: {done} of {total}", file=sys.stderr, flush=True)
            reported = time.monotonic()
