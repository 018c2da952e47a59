"""Leads, as numbers with a unit or as text, in hours or in calendar months."""

import re

import numpy as np
import pandas as pd

from bestmember.archive.calendars import MONTHS
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.numerals import GROUPED, read_number
from bestmember.readers.interpret.units import convert_units, convertible, tidy_units
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import split_name

# ECMWF's seasonal forecasts call the month in which they start the first.
_FROM_ONE = ("forecastmonth", "fcmonth")
# These are spared the half second that pint takes to start.
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_IN_MONTHS = {r"(calendar.)?months?|mon?": 1, r"years?|yr": 12}
# Keeps every valid time within the years that a date can hold.
_LONGEST_HOURS = 100_000


def unit_in_name(name: str) -> str | None:
    key, units = split_name(name)
    if key in _FROM_ONE:
        return MONTHS
    word = re.search("hour|day|week|month", key.replace("fhr", "hour"))
    return tidy_units(units) or (f"{word[0]}s" if word else None)


def in_hours(leads: np.ndarray, units: str) -> np.ndarray:
    """Leads as hours, to the nearest second."""
    label = (tidy_units(units) or units).lower()
    if re.match(r"month|year|season|yr", label):
        raise InputError(
            f"Leads in {units} have no fixed length. Give them as whole months, or as valid times."
        )
    if label in _SECONDS:
        return np.rint(np.asarray(leads, dtype=float) * _SECONDS[label]) / 3600
    if not convertible(label, "hours"):
        raise InputError(
            f"The leads' unit {units!r} is not a unit of time. Give one with --lead-units."
        )
    return np.rint(convert_units(np.asarray(leads, dtype=float), label, "seconds")) / 3600


def bare_leads(
    leads: np.ndarray, name: str, units: str | None, options: ReaderOptions, account: ReadLog
) -> tuple[np.ndarray, str | None]:
    """Numbers in the user's unit, else the file's, else hours: as hours, or with `MONTHS`."""
    units = options.lead_units or units
    for form, months in _IN_MONTHS.items():
        if re.fullmatch(form, str(units).lower()):
            return _checked(_in_months(leads * float(months), name, account), 720), MONTHS
    if units is None:
        _checked(leads)
        # Models write every 3, 6, 12 or 24 hours, and people count days and weeks from 1.
        tell = account.doubt if np.any(leads % 3 > 0) else account.guess
        tell("The leads have no unit, and were read as hours. If not, give --lead-units.")
    hours = in_hours(leads, str(units or "hours"))
    if units and not np.array_equal(hours, leads, equal_nan=True):
        account.note(f"Leads were converted from {units} to hours.")
    return _checked(hours), None


def _checked(leads: np.ndarray, hours: float = 1) -> np.ndarray:
    if np.any(np.abs(leads) * hours > _LONGEST_HOURS):
        raise InputError(
            f"The leads reach beyond {_LONGEST_HOURS:,} hours. Give their unit with --lead-units, "
            "or name another column with --column lead=NAME."
        )
    return leads


def _in_months(months: np.ndarray, name: str, account: ReadLog) -> np.ndarray:
    """Month 0 is that of the start."""
    parts = set(months[np.isfinite(months)] % 1)
    if not (parts <= {0} or parts == {0.5}):
        raise InputError(
            "Leads in months must be whole, or all in mid-month, as 0.5 and 1.5 are. "
            "Give these in days, or as valid times."
        )
    if split_name(name)[0] in _FROM_ONE and not np.any(months < 1):
        account.guess(f"`{name}` 1 is the month of the start, and so has the lead 0.")
        return months - 1
    account.guess("The leads are calendar months, and lead 0 is the month of the start.")
    return np.floor(months)


def parse_leads(
    column: Column, units: str | None, options: ReaderOptions, account: ReadLog
) -> tuple[np.ndarray, str | None]:
    """Each row's lead, from `24`, `24 h`, `T+24`, `f024`, `1 days 06:00:00` or `2 months`."""
    months = [re.fullmatch(r"(?i)([0-9]{1,4}) ?months?", text) for text in column.texts]
    if all(months):
        numbers = np.array([float(match[1]) for match in months if match])
        return _checked(_in_months(numbers, column.name, account), 720)[column.codes], MONTHS
    hours = np.empty(len(column.texts))
    bare = np.zeros(len(hours), bool)
    for index, text in enumerate(column.texts):
        try:
            if len(text) > 40:
                raise ValueError(text)
            if counted := re.fullmatch(r"(?:t\s*\+|f)?\s*([+-]?[\d., ]+(e\+?\d+)?)", text.lower()):
                grouped = GROUPED[","].fullmatch(counted[1]) and options.decimal != ","
                mark = "," if "," in text and "." not in text and not grouped else "."
                hours[index], bare[index] = read_number(counted[1], mark), True
            else:
                hours[index] = _span(text)
        except (ValueError, InputError, OverflowError):
            raise column.refuse(text, "is not a lead, such as 24, 24 h or 1 day.") from None
    counted_in = None
    if bare.any():
        hours[bare], counted_in = bare_leads(hours[bare], column.name, units, options, account)
    if counted_in and not bare.all():
        raise column.refuse(
            column.texts[bare.argmin()], "is not in months, as the other leads are."
        )
    return _checked(hours)[column.codes], counted_in


def _span(text: str) -> float:
    if day := re.fullmatch(r"d(?:ay)?[\s_+]*(\d+)", text, re.IGNORECASE):
        return 24.0 * int(day[1])
    if clock := re.fullmatch(r"\+?(\d+):(\d\d)(?::(\d\d))?", text):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if amount := re.fullmatch(r"(?:[Tt]?\+)?(\d+(?:[.,]\d+)?)\s*([A-Za-z]+)", text):
        return float(in_hours(np.array([float(amount[1].replace(",", "."))]), amount[2])[0])
    span = pd.Timedelta(text)
    # pandas reads the range 0-24 as 24 nanoseconds, and 0-24h as a day.
    if pd.isna(span) or not re.search("[A-Za-z:]", text) or re.search(r"\d ?[-–] ?\d", text):
        raise ValueError(text)
    return span.total_seconds() / 3600
