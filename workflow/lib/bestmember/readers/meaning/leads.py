"""Leads, as numbers with a unit or as text, in hours."""

import re

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.formats.contents import Column
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.meaning.numerals import GROUPED, read_number
from bestmember.readers.meaning.units import convert_units, convertible, tidy_units


def in_hours(leads: np.ndarray, units: str) -> np.ndarray:
    """Leads as hours, to the nearest second."""
    label = (tidy_units(units) or units).lower()
    if re.match(r"month|year|season|yr", label):
        raise InputError(
            f"Leads in {units} have no fixed length. Give them in days, or as valid times."
        )
    if label == "hours":
        return np.rint(np.asarray(leads, dtype=float) * 3600) / 3600
    if not convertible(label, "hours"):
        raise InputError(
            f"The leads' unit {units!r} is not a unit of time. Give one with --lead-units."
        )
    return np.rint(convert_units(np.asarray(leads, dtype=float), label, "seconds")) / 3600


def bare_leads(
    leads: np.ndarray, units: str | None, options: ReaderOptions, account: Account
) -> np.ndarray:
    """Numbers as hours: in the user's unit, else the file's, else hours already."""
    units = options.lead_units or units
    if units is None:
        account.note("The leads have no unit, and were read as hours. If not, give --lead-units.")
    hours = in_hours(leads, units or "hours")
    if units and not np.array_equal(hours, leads, equal_nan=True):
        account.note(f"Leads were converted from {units} to hours.")
    return hours


def parse_leads(
    column: Column, units: str | None, options: ReaderOptions, account: Account
) -> np.ndarray:
    """Each row's lead in hours, from `24`, `24 h`, `T+24`, `f024`, `1 days 06:00:00` or `PT24H`."""
    hours = np.empty(len(column.texts))
    bare = np.zeros(len(hours), bool)
    for index, text in enumerate(column.texts):
        try:
            if counted := re.fullmatch(r"(?:t\s*\+|f)?\s*([+-]?[\d., ]+(e\+?\d+)?)", text.lower()):
                grouped = GROUPED[","].fullmatch(counted[1]) and options.decimal != ","
                mark = "," if "," in text and "." not in text and not grouped else "."
                hours[index], bare[index] = read_number(counted[1], mark), True
            else:
                hours[index] = _span(text)
        except (ValueError, InputError, OverflowError):
            raise column.refuse(text, "is not a lead, such as 24, 24 h or 1 day.") from None
    if bare.any():
        hours[bare] = bare_leads(hours[bare], units, options, account)
    return hours[column.codes]


def _span(text: str) -> float:
    if day := re.fullmatch(r"d(?:ay)?[\s_+]*(\d+)", text, re.IGNORECASE):
        return 24.0 * int(day[1])
    if clock := re.fullmatch(r"\+?(\d+):(\d\d)(?::(\d\d))?", text):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if amount := re.fullmatch(r"(?:[Tt]?\+)?(\d+(?:[.,]\d+)?)\s*([A-Za-z]+)", text):
        return float(in_hours(np.array([float(amount[1].replace(",", "."))]), amount[2])[0])
    span = pd.Timedelta(text)
    if pd.isna(span):
        raise ValueError(text)
    return span.total_seconds() / 3600
