"""Describing the window of time that a file's values cover, and parsing the user's word for it."""

import math
import re
from dataclasses import dataclass

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.interpret.units import is_convertible

_SPELLING = re.compile(
    r"(?:(sum|mean|max|min):)?(?:(start|step)|(\+|resets:)?([0-9]{1,6}(?:\.[0-9]+)?) ?(h|d|min|))"
)
_HOURS = {"": 1, "h": 1, "d": 24, "min": 1 / 60}


@dataclass(frozen=True)
class WindowSpec:
    """The rule for the window of time that each value of a piece covers.

    Attributes
    ----------
    statistic
        What a value is over its window: "sum", "mean", "max" or "min".
    hours
        The window's length. Infinity means since the forecast's start, and None since the previous
        lead.
    resets
        Whether the window instead opens at the last multiple of `hours`, as GEFS's totals of rain
        do.
    ahead
        How many hours after its value's label the window closes.
    sure
        False if the file names the statistic but not the window, which is then still to be
        inferred.
    """

    statistic: str
    hours: float | None
    resets: bool = False
    ahead: float = 0.0
    sure: bool = True


def guess_statistic(quantity: Quantity, units: str | None = None) -> str:
    """Guess the statistic that a quantity has over a window: "sum", "mean", "max" or "min".

    Rain, radiation and unknown quantities are summed, unless `units` is a rate. Gusts and daily
    extremes are extremes, and all else is averaged.
    """
    if quantity.kind in (None, "precipitation", "snowfall", "shortwaveradiation"):
        rate = units and any(is_convertible(units, each) for each in ("mm/h", "W m-2", "m3/s"))
        return "mean" if rate else "sum"
    return {"tmax": "max", "gust": "max", "tmin": "min"}.get(str(quantity.kind), "mean")


def parse_window(given: str | float, flag: str, statistic: str = "sum") -> WindowSpec | None:
    """Parse a window such as `24h`, `+24h`, `max:6h`, `start`, `step` or `resets:6h`.

    `none` gives None. `statistic` applies if the text names none. Raises `InputError` for a form
    that the command-line `flag` does not take.
    """
    text = str(given).strip().lower()
    if text == "none" and flag != "--to-window":
        return None
    match = _SPELLING.fullmatch(text)
    plain = match and (flag == "--window" or not (match[2] or match[3] == "resets:"))
    if flag == "--to-window" and match and (match[1] or match[3]):
        plain = False
    if not (match and plain) or (match[4] and float(match[4]) * _HOURS[match[5]] < 1 / 60):
        forms = {
            "--window": "start, step, none, or hours as in 6h, max:6h or resets:6h",
            "--obs-window": "none, or hours as in 24h, max:24h or +24h",
            "--to-window": "keep, or hours as in 24h",
        }
        raise InputError(f"{flag} takes {forms[flag]}; not {given}.")
    statistic = match[1] or statistic
    if match[2]:
        return WindowSpec(statistic, math.inf if match[2] == "start" else None)
    hours = float(match[4]) * _HOURS[match[5]]
    return WindowSpec(statistic, hours, match[3] == "resets:", hours if match[3] == "+" else 0.0)
