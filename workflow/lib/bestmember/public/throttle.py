"""Slow down the requests to a server that has asked for fewer of them."""

import threading
import time
from contextlib import suppress

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from bestmember.errors import warn

# The gap between requests in seconds, and the factor by which each success shrinks it.
_FIRST_GAP, _LONGEST_GAP, _EASING = 0.25, 4.0, 0.98
_USUAL_PAUSE, _LONGEST_PAUSE = 5.0, 600.0
_MOST_PAUSES_IN_A_ROW = 6


class RateLimited(Exception):
    """The server wants a longer wait than is reasonable, or the download has been stopped."""


class Throttle:
    """A rate limit that all the threads of one download share.

    When the server refuses a request, every thread pauses, and later requests are spaced out.
    """

    def __init__(self) -> None:
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._next_request = self._gap = self._refused_at = 0.0
        self._pauses = 0
        self._stop_reason = "the download was stopped"

    def wait_for_turn(self) -> float:
        """Wait until the next request may be sent, and return that time by `time.monotonic`.

        Raises `RateLimited` once the throttle has been stopped.
        """
        while not self._stopped.is_set():
            with self._lock:
                now = time.monotonic()
                if (wait := self._next_request - now) <= 0:
                    self._next_request = now + self._gap
                    return now
            self._stopped.wait(wait)
        raise RateLimited(self._stop_reason)

    def record_success(self) -> None:
        """Note that the server has answered a request, and shorten the gap between them."""
        with self._lock:
            self._pauses, self._gap = 0, self._gap * _EASING

    def record_refusal(self, sent: float, status: int, retry_after: str | None) -> None:
        """Pause all requests after the server has refused one, or give up if it keeps refusing.

        Parameters
        ----------
        sent
            The time that `wait_for_turn` returned for the refused request.
        status
            The HTTP status of the refusal.
        retry_after
            The answer's `Retry-After` header. Without one, the pause doubles with each refusal.
        """
        with self._lock:
            pause = _USUAL_PAUSE * 2**self._pauses
            parser = Retry()
            parser.retry_after_max = 10**9  # by default, urllib3 cuts any pause to six hours
            with suppress(InvalidHeader):
                pause = parser.parse_retry_after(retry_after) if retry_after else pause
            now = time.monotonic()
            self._next_request = max(self._next_request, now + pause)
            # Requests that were already under way at the last refusal count as a part of it.
            is_new_refusal = sent > self._refused_at
            if is_new_refusal:
                self._refused_at, self._pauses = now, self._pauses + 1
                self._gap = min(max(2 * self._gap, _FIRST_GAP), _LONGEST_GAP)
            why = f"the server limits requests (it answered {status})"
            if pause > _LONGEST_PAUSE:
                self.stop(f"{why}, and asks for a pause of {pause / 60:.0f} minutes")
            elif self._pauses > _MOST_PAUSES_IN_A_ROW:
                self.stop(f"{why}, even after {_MOST_PAUSES_IN_A_ROW} pauses")
            elif is_new_refusal:
                warn(f"{why.capitalize()}. Waiting {pause:.0f} s, and then going more slowly.")

    def stop(self, why: str | None = None) -> None:
        """Make every present and future `wait_for_turn` raise `RateLimited`, with `why`."""
        self._stop_reason = why or self._stop_reason
        self._stopped.set()
