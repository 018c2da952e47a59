"""Reading leads, given as numbers or as text, into hours or calendar months."""

import re

import numpy as np
import pandas as pd

from bestmember.archive.calendars import MONTHS
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.numerals import GROUPED, parse_number
from bestmember.readers.interpret.units import convert_units, is_convertible, normalize_units
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import split_name

# Under these names, as in ECMWF's seasonal forecasts, the month of the start is 1 and not 0.
_ONE_BASED_NAMES = ("forecastmonth", "fcmonth")
# These units are converted without pint, which takes half a second to start.
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_IN_MONTHS = {r"(calendar.)?months?|mon?": 1, r"years?|yr": 12}
# This limit keeps every valid time within the years that a `datetime64[ns]` can hold.
_LONGEST_HOURS = 100_000


def find_unit_in_name(name: str) -> str | None:
    """Return the unit that a lead's name implies, such as days for `forecast_day`, or None."""
    key, units = split_name(name)
    if key in _ONE_BASED_NAMES:
        return MONTHS
    word = re.search("hour|day|week|month", key.replace("fhr", "hour"))
    return normalize_units(units) or (f"{word[0]}s" if word else None)


def convert_to_hours(leads: np.ndarray, units: str) -> np.ndarray:
    """Convert leads from a unit of time to hours, rounded to the second.

    Raises `InputError` if `units` is no unit of time, or has no fixed length, as months do.
    """
    label = (normalize_units(units) or units).lower()
    if re.match(r"month|year|season|yr", label):
        raise InputError(
            f"Leads in {units} have no fixed length. Give them as whole months, or as valid times."
        )
    if label in _SECONDS:
        return np.rint(np.asarray(leads, dtype=float) * _SECONDS[label]) / 3600
    if not is_convertible(label, "hours"):
        raise InputError(
            f"The leads' unit {units!r} is not a unit of time. Give one with --lead-units."
        )
    return np.rint(convert_units(np.asarray(leads, dtype=float), label, "seconds")) / 3600


def convert_leads(
    leads: np.ndarray, name: str, units: str | None, options: ReaderOptions, log: ReadLog
) -> tuple[np.ndarray, str | None]:
    """Convert numeric leads to hours, or to whole months if they are in months or years.

    Their unit is the user's `lead_units`, or else the file's `units`, or else hours. `name` is that
    of their column or coordinate. Returns the leads, and `MONTHS` or None for hours.

    Months are counted from 0, the month of the start. So 1 is taken off leads named `forecastMonth`
    or `fcmonth` if none is below 1, and leads in mid-month, such as 0.5, are rounded down. Any
    other fraction of a month raises `InputError`.
    """
    log.used.add("lead_units")
    units = options.lead_units or units
    for form, months in _IN_MONTHS.items():
        if re.fullmatch(form, str(units).lower()):
            return _check_range(
                _count_months_from_zero(leads * float(months), name, log), 720
            ), MONTHS
    if units is None:
        _check_range(leads)
        # Forecast models write output every 3, 6, 12 or 24 hours. Other numbers may well be days or
        # weeks.
        report = log.warn if np.any(leads % 3 > 0) else log.guess
        report("The leads have no unit, and were read as hours. If not, give --lead-units.")
    hours = convert_to_hours(leads, str(units or "hours"))
    if units and not np.array_equal(hours, leads, equal_nan=True):
        log.note(f"Leads were converted from {units} to hours.")
    return _check_range(hours), None


def _check_range(leads: np.ndarray, hours: float = 1) -> np.ndarray:
    """Return the leads, each of so many `hours`, unless one is implausibly long."""
    if np.any(np.abs(leads) * hours > _LONGEST_HOURS):
        raise InputError(
            f"The leads reach beyond {_LONGEST_HOURS:,} hours. Give their unit with --lead-units, "
            "or name another column with --column lead=NAME."
        )
    return leads


def _count_months_from_zero(months: np.ndarray, name: str, log: ReadLog) -> np.ndarray:
    """Convert leads in months to whole numbers, with 0 for the month of the start."""
    parts = set(months[np.isfinite(months)] % 1)
    if not (parts <= {0} or parts == {0.5}):
        raise InputError(
            "Leads in months must be whole, or all in mid-month, as 0.5 and 1.5 are. "
            "Give these in days, or as valid times."
        )
    if split_name(name)[0] in _ONE_BASED_NAMES and not np.any(months < 1):
        log.guess(f"`{name}` 1 is the month of the start, and so has the lead 0.")
        return months - 1
    log.guess("The leads are calendar months, and lead 0 is the month of the start.")
    return np.floor(months)


def check_first_month(name: str, init: np.ndarray, log: ReadLog) -> None:
    """Warn if leads are named `forecastMonth` or `fcmonth`, and a start is in mid-month.

    Their month 1 is read as that of the start, but after such a start it is often the next one.
    """
    if split_name(name)[0] not in _ONE_BASED_NAMES or init.dtype.kind != "M":
        return
    if np.any(init.astype("datetime64[D]") > init.astype("datetime64[M]")):
        log.warn(
            f"Some starts are not on the first of a month. After such a start, `{name}` 1 is often "
            "the next month, but was read as the start's own. If so, add the valid months to the "
            "file, or give --obs-shift=-1mo."
        )


def parse_leads(
    column: Column, units: str | None, options: ReaderOptions, log: ReadLog
) -> tuple[np.ndarray, str | None]:
    """Parse a column of leads such as `24`, `24 h`, `T+24`, `f024`, `1 days 06:00` or `2 months`.

    `units` is the file's unit for bare numbers. Returns each row's lead, and `MONTHS` or None for
    hours. Raises `InputError` for a cell that is not a lead.
    """
    months = [re.fullmatch(r"(?i)([0-9]{1,4}) ?months?", text) for text in column.texts]
    if all(months):
        numbers = np.array([float(match[1]) for match in months if match])
        return _check_range(_count_months_from_zero(numbers, column.name, log), 720)[
            column.codes
        ], MONTHS
    hours = np.empty(len(column.texts))
    bare = np.zeros(len(hours), bool)
    for index, text in enumerate(column.texts):
        try:
            if len(text) > 40:
                raise ValueError(text)
            if number := re.fullmatch(r"(?:t\s*\+|f)?\s*([+-]?[\d., ]+(e\+?\d+)?)", text.lower()):
                grouped = GROUPED[","].fullmatch(number[1]) and options.decimal != ","
                mark = "," if "," in text and "." not in text and not grouped else "."
                hours[index], bare[index] = parse_number(number[1], mark), True
            else:
                hours[index] = _parse_duration(text)
        except (ValueError, InputError, OverflowError):
            raise column.make_error(text, "is not a lead, such as 24, 24 h or 1 day.") from None
    lead_units = None
    if bare.any():
        hours[bare], lead_units = convert_leads(hours[bare], column.name, units, options, log)
    if lead_units and not bare.all():
        raise column.make_error(
            column.texts[bare.argmin()], "is not in months, as the other leads are."
        )
    return _check_range(hours)[column.codes], lead_units


def _parse_duration(text: str) -> float:
    if day := re.fullmatch(r"d(?:ay)?[\s_+]*(\d+)", text, re.IGNORECASE):
        return 24.0 * int(day[1])
    if clock := re.fullmatch(r"\+?(\d+):(\d\d)(?::(\d\d))?", text):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if amount := re.fullmatch(r"(?:[Tt]?\+)?(\d+(?:[.,]\d+)?)\s*([A-Za-z]+)", text):
        return float(convert_to_hours(np.array([float(amount[1].replace(",", "."))]), amount[2])[0])
    duration = pd.Timedelta(text)
    # pandas reads the range 0-24 as 24 nanoseconds, and 0-24h as a day.
    if pd.isna(duration) or not re.search("[A-Za-z:]", text) or re.search(r"\d ?[-–] ?\d", text):
        raise ValueError(text)
    return duration.total_seconds() / 3600
