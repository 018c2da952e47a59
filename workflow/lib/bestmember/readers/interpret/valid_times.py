"""Arithmetic between a forecast's start, its lead and its valid time, which is their sum."""

import numpy as np

from bestmember.archive.calendars import add_leads, convert_calendar
from bestmember.errors import InputError
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

HOUR = np.timedelta64(3600, "s")
DAY = 24 * HOUR
_MONTH_HOURS = 720


def compute_lead(init: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Subtract starts from valid times, giving hours for dates and a plain difference otherwise."""
    if (init.dtype.kind == "M") != (valid.dtype.kind == "M"):
        raise InputError("Starts and valid times must both be dates, or both be plain numbers.")
    return (valid - init) / HOUR if init.dtype.kind == "M" else np.round(valid - init, 9)


def floor_to_month(times: np.ndarray) -> np.ndarray:
    """Round dates down to their month, as `datetime64[M]`."""
    return times.astype("datetime64[M]")


def count_months(init: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Count the calendar months from each start's month to its valid time's month."""
    return (floor_to_month(valid) - floor_to_month(init)) / np.timedelta64(1, "M")


def detect_monthly_leads(
    init: np.ndarray, hours: np.ndarray, calendar: str, options: ReaderOptions, log: ReadLog
) -> np.ndarray | None:
    """Convert leads from hours to months if they step month by month, and otherwise return None.

    They do if every start is the first of a month, and the valid times all begin a month, all lie
    in mid-month, or lie 30 days apart. Leads whose unit the user gave are never converted.
    """
    distinct = np.unique(hours)
    if options.lead_units or init.dtype.kind != "M" or not np.ptp(distinct) >= 28 * 24:
        return None
    if np.any(distinct % 12) or np.any(
        (start := convert_calendar(init, calendar)) != floor_to_month(start)
    ):
        return None
    valid = convert_calendar(add_leads(init, hours), calendar)
    days = (valid - floor_to_month(valid)) / DAY
    if np.all(days == 0) or np.all((days >= 13) & (days <= 16)):
        log.guess("The forecasts are for whole months, so the leads are counted in months.")
        return count_months(start, valid)
    if set(distinct % _MONTH_HOURS) in ({0}, {_MONTH_HOURS / 2}):
        log.warn(
            "Leads 30 days apart, from the first of a month, were read as calendar months. "
            "If they are exact, give their unit with --lead-units."
        )
        return np.broadcast_to(hours // _MONTH_HOURS, valid.shape)
    return None


def is_reforecast(init: np.ndarray, hours: np.ndarray, valid: np.ndarray) -> bool:
    """Tell whether the valid times lie whole years before `init + hours`, as in reforecasts.

    Reforecasts are forecasts of earlier years, often filed under the day for which they were made.
    """
    if init.dtype.kind != "M" or valid.dtype.kind != "M":
        return False
    years = (hours - compute_lead(init, valid)) / (24 * 365.25)
    years = years[np.isfinite(years)]
    return bool(np.any(years > 0.5) and np.all(np.abs(years - np.rint(years)) < 0.02))


def replace_years(init: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Move each date to the same day and time of another year. 29 February may become the 28th."""
    shift = 12 * (years.astype(int) - 1970 - init.astype("datetime64[Y]").astype(int))
    month = floor_to_month(init) + shift.astype("timedelta64[M]")
    moved = month + (init - floor_to_month(init))
    return np.where(floor_to_month(moved) == month, moved, moved - DAY)


def are_years(values: np.ndarray) -> bool:
    """Tell whether all values are whole numbers from 1850 to 2200, and so could be years."""
    return bool(np.all((values >= 1850) & (values <= 2200) & (values % 1 == 0)))
