"""How fast requests go to a server that has asked for fewer."""

import threading
import time
import warnings
from contextlib import suppress

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from bestmember.errors import InputWarning

_FIRST_GAP, _LONGEST_GAP, _EASING = 0.25, 4.0, 0.98
_USUAL_PAUSE, _LONGEST_PAUSE = 5.0, 600.0
_MOST_PAUSES_IN_A_ROW = 6


class RateLimited(Exception):
    """The server asks for more patience than a run has. Of a type that pooch does not retry."""


class Pace:
    """Shared by all connections: one refusal pauses them all, and spaces out what follows."""

    def __init__(self) -> None:
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._next = self._gap = self._refused_at = 0.0
        self._pauses = 0
        self._why = "the download was stopped"

    def turn(self) -> float:
        """Wait until a request may go, and return that time."""
        while not self._stopped.is_set():
            with self._lock:
                now = time.monotonic()
                if (wait := self._next - now) <= 0:
                    self._next = now + self._gap
                    return now
            self._stopped.wait(wait)
        raise RateLimited(self._why)

    def served(self) -> None:
        with self._lock:
            self._pauses, self._gap = 0, self._gap * _EASING

    def refused(self, sent: float, status: int, retry_after: str | None) -> None:
        """Take in the refusal of a request that went at the time `sent`."""
        with self._lock:
            pause = _USUAL_PAUSE * 2**self._pauses
            with suppress(InvalidHeader):
                pause = Retry().parse_retry_after(retry_after) if retry_after else pause
            now = time.monotonic()
            self._next = max(self._next, now + pause)
            is_news = sent > self._refused_at  # requests that were under way share one refusal
            if is_news:
                self._refused_at, self._pauses = now, self._pauses + 1
                self._gap = min(max(2 * self._gap, _FIRST_GAP), _LONGEST_GAP)
            why = f"the server limits requests (it answered {status})"
            if pause > _LONGEST_PAUSE:
                self.stop(f"{why}, and asks for a pause of {pause / 60:.0f} minutes")
            elif self._pauses > _MOST_PAUSES_IN_A_ROW:
                self.stop(f"{why}, even after {_MOST_PAUSES_IN_A_ROW} pauses")
            elif is_news:
                message = f"{why}. Waiting {pause:.0f} s, and then going more slowly."
                warnings.warn(message.replace("the", "The", 1), InputWarning, stacklevel=2)

    def stop(self, why: str | None = None) -> None:
        """End every wait, with `RateLimited`."""
        self._why = why or self._why
        self._stopped.set()
