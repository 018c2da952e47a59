"""Months as leads, and the calendars of climate models.

A time in a model calendar is counted from that calendar's 1970-01-01 and held as a `datetime64`,
so that sums and differences are right. `convert_calendar` gives it back its true date.
"""

from typing import Any

import numpy as np

STANDARD = "standard"
MONTHS = "months"
_ALIASES = {
    **dict.fromkeys(("", "gregorian", "proleptic_gregorian"), STANDARD),
    **dict.fromkeys(("365", "365_day", "no_leap"), "noleap"),
    **dict.fromkeys(("366", "366_day"), "all_leap"),
    "360": "360_day",
}
_EPOCH = "seconds since 1970-01-01"


def normalize_calendar(name: object) -> str:
    """One spelling for each of CF's calendars."""
    text = str(name).strip().lower()
    return _ALIASES.get(text, text)


def add_leads(times: np.ndarray, leads: Any, units: str | None = None) -> np.ndarray:
    """Times moved on by hours, or to the start of a later month. Model time is simply added."""
    if times.dtype.kind != "M":
        return np.round(times + leads, 9)
    if units == MONTHS:
        months = np.asarray(leads).astype(int).astype("timedelta64[M]")
        return (times.astype("datetime64[M]") + months).astype("datetime64[ns]")
    return times + np.rint(np.asarray(leads) * 3600).astype("timedelta64[s]")


def encode_dates(dates: np.ndarray, calendar: str) -> np.ndarray:
    """Dates, as objects, in the count of a calendar. One that the calendar lacks is NaT."""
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
    """The same dates in another calendar. One that it lacks, such as 30 February, is NaT."""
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
