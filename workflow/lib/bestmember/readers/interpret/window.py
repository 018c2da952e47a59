"""The window of time that a value covers, and how a user spells one."""

import math
import re
from dataclasses import dataclass

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.interpret.units import convertible

_SPELLING = re.compile(
    r"(?:(sum|mean|max|min):)?(?:(start|step)|(\+|resets:)?([0-9]{1,6}(?:\.[0-9]+)?) ?(h|d|min|))"
)
_HOURS = {"": 1, "h": 1, "d": 24, "min": 1 / 60}


@dataclass(frozen=True)
class Window:
    """A `statistic` over so many `hours`: infinite since the start, None since the lead before.

    One that `resets` opens at each multiple of its hours. It closes `ahead` hours after the time
    that labels it. A file that names the statistic and no window is not `sure`.
    """

    statistic: str
    hours: float | None
    resets: bool = False
    ahead: float = 0.0
    sure: bool = True


def usual_statistic(quantity: Quantity, units: str | None = None) -> str:
    """What a window with no word on it holds. Nobody adds up temperatures, or rates."""
    if quantity.kind in (None, "precipitation", "snowfall", "shortwaveradiation"):
        rate = units and any(convertible(units, each) for each in ("mm/h", "W m-2", "m3/s"))
        return "mean" if rate else "sum"
    return {"tmax": "max", "gust": "max", "tmin": "min"}.get(str(quantity.kind), "mean")


def parse_window(given: str | float, flag: str, statistic: str = "sum") -> Window | None:
    """From `24h`, `+24h`, `max:6h`, `start`, `step`, `resets:6h` or `none`."""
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
        return Window(statistic, math.inf if match[2] == "start" else None)
    hours = float(match[4]) * _HOURS[match[5]]
    return Window(statistic, hours, match[3] == "resets:", hours if match[3] == "+" else 0.0)
