"""Reporting the progress of long loops. Nothing is shown until `show_progress` is called."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_LOG_EVERY_SECONDS = 10.0
_enabled = False


def show_progress() -> None:
    """Make `track` report progress on standard error, for the rest of this process."""
    global _enabled
    _enabled = True


def track(items: Iterable[T], description: str, total: int) -> Iterator[T]:
    """Yield the items of a loop, and report its progress if it is slow.

    After two seconds a terminal gets a progress bar. A log file gets a line every ten seconds.
    Nothing is reported unless `show_progress` has been called.

    Parameters
    ----------
    items
        What to loop over.
    description
        The label of the report, such as "Reading".
    total
        The number of items.
    """
    remaining = iter(items)
    reported = time.monotonic()
    for done, item in enumerate(remaining, 1):
        yield item
        waited = time.monotonic() - reported
        if not _enabled or done == total or waited < _QUIET_SECONDS:
            continue
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track as bar

            console = Console(stderr=True)
            yield from bar(remaining, description, total, done, console=console, transient=True)
        elif waited > _LOG_EVERY_SECONDS:
            print(f"{description}: {done} of {total}", file=sys.stderr, flush=True)
            reported = time.monotonic()
