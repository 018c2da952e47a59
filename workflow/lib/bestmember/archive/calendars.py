"""Adding leads to times, and converting between the calendars of climate models.

A climate model's year may have no leap day, or 360 days. A time in such a calendar is *encoded*
here as the `datetime64` that lies equally long after 1970-01-01. Sums and differences of encoded
times are right, but their dates are not: `convert_calendar` restores those.
"""

from typing import Any

import numpy as np

STANDARD = "standard"
MONTHS = "months"
LONGEST_MONTH = 31 * 24  # hours
_ALIASES = {
    **dict.fromkeys(("", "gregorian", "proleptic_gregorian"), STANDARD),
    **dict.fromkeys(("365", "365_day", "no_leap"), "noleap"),
    **dict.fromkeys(("366", "366_day"), "all_leap"),
    "360": "360_day",
}
_EPOCH = "seconds since 1970-01-01"


def normalize_calendar(name: object) -> str:
    """Return the standard spelling of a CF calendar's name, such as `noleap` for `365_day`."""
    text = str(name).strip().lower()
    return _ALIASES.get(text, text)


def add_leads(times: np.ndarray, leads: Any, units: str | None = None) -> np.ndarray:
    """Add leads to forecast starts, giving the times at which the forecasts are valid.

    Parameters
    ----------
    times
        Dates as `datetime64`, or plain numbers in a dynamical system's time.
    leads
        Numbers that broadcast against `times`. For dates they are hours, unless `units` is
        `MONTHS`.
    units
        With `MONTHS`, the result is the first instant of the month that lies so many months on.
    """
    if times.dtype.kind != "M":
        return np.round(times + leads, 9)
    if units == MONTHS:
        months = np.asarray(leads).astype(int).astype("timedelta64[M]")
        return (times.astype("datetime64[M]") + months).astype("datetime64[ns]")
    return times + np.rint(np.asarray(leads) * 3600).astype("timedelta64[s]")


def encode_dates(dates: np.ndarray, calendar: str) -> np.ndarray:
    """Encode date objects as `datetime64` values that count time in the given calendar.

    Parameters
    ----------
    dates
        An array of `datetime` or `cftime` objects.
    calendar
        The CF name of the calendar.

    Returns
    -------
    For each date, the `datetime64` that lies as long after 1970-01-01 as the date does in that
    calendar. A date that the calendar lacks gives NaT.
    """
    import cftime

    own = "proleptic_gregorian" if calendar == STANDARD else calendar
    epoch = cftime.datetime(1970, 1, 1, calendar=own)
    times = np.full(dates.shape, "NaT", "datetime64[s]")
    for index, d in np.ndenumerate(dates):
        try:
            date = cftime.datetime(d.year, d.month, d.day, d.hour, d.minute, d.second, calendar=own)
        except ValueError:
            continue
        times[index] = round((date - epoch).total_seconds() + d.microsecond / 1e6)
    return times.astype("datetime64[ns]")


def convert_calendar(times: np.ndarray, source: str, target: str = STANDARD) -> np.ndarray:
    """Re-encode times so that they stand for the same dates in another calendar.

    Parameters
    ----------
    times
        Times that are encoded in the calendar `source`. Plain numbers are returned unchanged.
    source, target
        The CF names of the calendars. The default target gives ordinary dates.

    Returns
    -------
    The times, in the same shape. A date that `target` lacks, such as 30 February, gives NaT.
    """
    if source == target or times.dtype.kind != "M":
        return times
    import cftime

    known = ~np.isnat(times)
    seconds, position = np.unique(times[known].astype("datetime64[s]"), return_inverse=True)
    own = "proleptic_gregorian" if source == STANDARD else source
    result = np.full(times.shape, "NaT", "datetime64[ns]")
    if seconds.size:
        dates = cftime.num2date(seconds.astype(np.int64), _EPOCH, own)
        result[known] = encode_dates(dates, target)[position]
    return result
