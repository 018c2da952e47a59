"""Decoding the dates in a labelled array's coordinate, in any calendar."""

import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.calendars import STANDARD, encode_dates, normalize_calendar
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import convert_to_utc, detect_date_order, parse_times
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.stated_facts import Facts, find_stated_zone
from bestmember.readers.interpret.time_zones import is_time_zone, is_utc, parse_time_zone
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_count

# CF's units of time, as the part up to the origin's clock time, and the zone after it.
_EPOCH = re.compile(
    r"(?i)(\w+ since +-?\d{1,4}-\d\d?-\d\d?(?:[T _]+\d\d?(?::\d\d?){0,2}(?:\.\d*)?(?![\d:]))?)"
    r"(?!\d)\s*([^\d\s].*|\d\d?:\d\d|)"
)


def is_dated(variable: xr.Variable) -> bool:
    """Tell whether a variable holds dates: decoded ones, or numbers in units `... since ...`."""
    if variable.dtype == object:
        return bool(variable.size) and hasattr(
            variable[(0,) * variable.ndim].values.item(), "calendar"
        )
    return variable.dtype.kind == "M" or " since " in str(variable.attrs.get("units"))


def as_column(variable: xr.Variable, name: str, source: str) -> Column:
    """Flatten a coordinate into a `Column` of text, so that the parsers for tables can read it."""
    values = variable.to_numpy().ravel().tolist()
    rows = np.arange(len(values))
    return Column(source, name, [*map(as_label, values)], rows, rows + 1)


def decode_dates(
    variable: xr.Variable,
    name: str,
    source: str,
    facts: Facts,
    options: ReaderOptions,
    log: ReadLog,
) -> tuple[xr.Variable, str]:
    """Decode a coordinate of times, and return them with the name of their calendar.

    The times are `datetime64` values in the coordinate's shape, encoded as `archive/calendars.py`
    explains. Small numbers with no reference date stay plain numbers. `facts` are the file's
    attributes, which may state a zone. `name` and `source` serve for messages. Raises `InputError`
    for times that cannot be read, or lie outside 1700 to 2250.
    """
    values, calendar = variable.to_numpy().ravel(), STANDARD
    outside = InputError(f"`{name}` in {source} lies outside the years 1700 to 2250.")
    attrs, epoch_zone = dict(variable.attrs), ""
    own_zone = find_stated_zone({str(key): as_label(text) for key, text in attrs.items()})
    if values.dtype.kind in "fiu" and " since " in str(attrs.get("units")).lower():
        # xarray would reverse the sign of UTC+10, and drop EST.
        if match := _EPOCH.fullmatch(str(attrs["units"]).strip()):
            attrs["units"], epoch_zone = match[1], match[2].strip(" ()")
        values = _decode_cf_times(values, attrs, f"`{name}` of {source}")
    if values.dtype == object and hasattr(values[0], "calendar"):
        if not all(1700 <= date.year <= 2250 for date in values):
            raise outside
        calendar = normalize_calendar(values[0].calendar)
        values = encode_dates(values, calendar)
    elif values.dtype.kind == "M":
        times = pd.DatetimeIndex(values).round("s")
        if times.min().year < 1700 or times.max().year > 2250:
            raise outside
        values = times.to_numpy().astype("datetime64[ns]")
    elif values.dtype.kind in "fiu" and not np.any(values >= 1e7):
        log.note(f"`{name}` holds no dates, so times and leads stay plain numbers.")
        return xr.Variable(
            variable.dims, np.round(values.astype(float), 9).reshape(variable.shape)
        ), calendar
    else:
        column = as_column(variable, name, source)
        order = detect_date_order([column], options.date_order, log)
        values = parse_times(column, order, options, log, own_zone or find_stated_zone(facts))
        return xr.Variable(variable.dims, values.reshape(variable.shape)), calendar
    file_zone = find_stated_zone(facts)
    if is_time_zone(epoch_zone):
        # The numbers count time that has passed, so only the offset at their origin matters.
        origin = _decode_cf_times(np.zeros(1), {"units": attrs["units"]}, name)[0]
        moment = None if is_utc(epoch_zone) else datetime.fromisoformat(str(origin)[:19])
        values = values - np.timedelta64(
            parse_time_zone(epoch_zone).utcoffset(moment) or timedelta(0), "s"
        )
    elif (
        epoch_zone
        or own_zone
        or options.choose_zone()[1] == "obs_timezone"
        or (file_zone and options.timezone and not options.reads_obs_files)
    ):
        known = ~np.isnat(values)
        values = convert_to_utc(values, name, source, options, log, epoch_zone or own_zone)
        if lost := int(np.count_nonzero(known & np.isnat(values))):
            log.warn(
                f"Left out {format_count(lost, 'time')} of {source} in an hour that the clocks "
                "skip or repeat."
            )
    elif file_zone and not is_utc(file_zone):
        log.warn(
            f"{source} names the time zone {file_zone}, but `{name}` was read as UTC, as CF "
            f"prescribes. If its times are local, give {options.flag('timezone')} ZONE; if not, "
            f"{options.flag('timezone')} UTC."
        )
    return xr.Variable(variable.dims, values.reshape(variable.shape)), calendar


def _decode_cf_times(numbers: np.ndarray, attrs: dict[str, str], where: str) -> np.ndarray:
    units, calendar = str(attrs["units"]), normalize_calendar(attrs.get("calendar", STANDARD))
    # Only the proleptic calendar counts days from before 1582 as numpy does.
    stated = str(attrs.get("calendar", STANDARD)).lower() if calendar == STANDARD else calendar
    try:
        if months := re.fullmatch(r"(?i)(month|year)s? since (\d{4})-(\d\d?)\b.*", units):
            # A month has no fixed length, so these count calendar months.
            count = numbers.astype(float) * (12 if months[1].lower() == "year" else 1)
            whole = np.floor(count + 1e-6)
            month = np.datetime64(f"{months[2]}-{months[3]:0>2}") + whole.astype("timedelta64[M]")
            return month.astype("datetime64[s]") + np.rint((count - whole) * 28).astype("m8[D]")
        numbers = _round_single_precision(numbers, units) if numbers.dtype == "f4" else numbers
        stored = xr.Variable("n", numbers, {"units": units, "calendar": stated or STANDARD})
        return xr.coders.CFDatetimeCoder().decode(stored).to_numpy()
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"The times in {where} cannot be read as {units!r} in the {calendar} calendar. "
            "CF asks for units such as 'hours since 2024-01-31 00:00'."
        ) from error


def _round_single_precision(numbers: np.ndarray, units: str) -> np.ndarray:
    """Round float32 times to the coarsest usual step that their precision cannot tell them from.

    In float32, days since 1900 are up to three minutes off the hours that they stand for.
    """
    exact = numbers.astype(float)
    per_unit = {"d": 86_400, "h": 3600, "m": 60, "s": 1}.get(units.strip().lower()[0], 1)
    for seconds in (3600, 900, 600, 300, 60):
        rounded = np.rint(exact * per_unit / seconds) * seconds / per_unit
        if not np.any(np.abs(rounded - exact) > np.abs(np.spacing(numbers)) / 2):
            return rounded
    return exact
