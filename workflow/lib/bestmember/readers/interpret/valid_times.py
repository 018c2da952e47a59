"""Start, lead and valid time: each follows from the other two."""

import numpy as np

from bestmember.archive.calendars import add_leads, convert_calendar
from bestmember.errors import InputError
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

HOUR = np.timedelta64(3600, "s")
DAY = 24 * HOUR
_MONTH_HOURS = 720


def lead_between(init: np.ndarray, valid: np.ndarray) -> np.ndarray:
    if (init.dtype.kind == "M") != (valid.dtype.kind == "M"):
        raise InputError("Starts and valid times must both be dates, or both be plain numbers.")
    return (valid - init) / HOUR if init.dtype.kind == "M" else np.round(valid - init, 9)


def month_of(times: np.ndarray) -> np.ndarray:
    return times.astype("datetime64[M]")


def months_between(init: np.ndarray, valid: np.ndarray) -> np.ndarray:
    return (month_of(valid) - month_of(init)) / np.timedelta64(1, "M")


def as_months(
    init: np.ndarray, hours: np.ndarray, calendar: str, options: ReaderOptions, account: ReadLog
) -> np.ndarray | None:
    """The leads in months, if they step through the calendar month by month."""
    distinct = np.unique(hours)
    if options.lead_units or init.dtype.kind != "M" or not np.ptp(distinct) >= 28 * 24:
        return None
    if np.any(distinct % 12) or np.any(
        (start := convert_calendar(init, calendar)) != month_of(start)
    ):
        return None
    valid = convert_calendar(add_leads(init, hours), calendar)
    days = (valid - month_of(valid)) / DAY
    if np.all(days == 0) or np.all((days >= 13) & (days <= 16)):
        account.guess("The forecasts are for whole months, so the leads are counted in months.")
        return months_between(start, valid)
    if set(distinct % _MONTH_HOURS) in ({0}, {_MONTH_HOURS / 2}):
        account.doubt(
            "Leads 30 days apart, from the first of a month, were read as calendar months. "
            "If they are exact, give their unit with --lead-units."
        )
        return np.broadcast_to(hours // _MONTH_HOURS, valid.shape)
    return None


def is_reforecast(init: np.ndarray, hours: np.ndarray, valid: np.ndarray) -> bool:
    """Whether `init` is only the day for which forecasts of earlier years were made."""
    if init.dtype.kind != "M" or valid.dtype.kind != "M":
        return False
    years = (hours - lead_between(init, valid)) / (24 * 365.25)
    years = years[np.isfinite(years)]
    return bool(np.any(years > 0.5) and np.all(np.abs(years - np.rint(years)) < 0.02))


def in_years(init: np.ndarray, years: np.ndarray) -> np.ndarray:
    """The same days of other years. 29 February becomes the 28th where there is none."""
    shift = 12 * (years.astype(int) - 1970 - init.astype("datetime64[Y]").astype(int))
    month = month_of(init) + shift.astype("timedelta64[M]")
    moved = month + (init - month_of(init))
    return np.where(month_of(moved) == month, moved, moved - DAY)


def are_years(values: np.ndarray) -> bool:
    return bool(np.all((values >= 1850) & (values <= 2200) & (values % 1 == 0)))
