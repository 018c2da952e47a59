"""Parsing dates and times, in the many ways that tables write them, into UTC."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np
import pandas as pd
from dateutil import parser

from bestmember.archive.calendars import add_leads
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.time_zones import (
    ZONE_HOURS,
    ZONE_IN_TEXT,
    is_time_zone,
    parse_time_zone,
    to_utc,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import split_name

DATE_ORDERS = ("dmy", "mdy", "ymd")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)(.*)")
_COMPACT = re.compile(r"((?:1[7-9]|2[01])\d\d)(\d\d)(\d\d)[T_ ]?(\d\d)?(\d\d)?(\d\d)?(?:\.0+)?(Z?)")
_NUMBER = re.compile(r"[+-]?\d+([.,]\d*)?")
_LONGEST_DATE = 80
_SPREADSHEET_DAYS = (20_000, 70_000)


def expand_year(year: int) -> int:
    """Give a year of two digits its century: the last that puts it at most five years from now."""
    latest = datetime.now(UTC).year + 5
    return year if year > 99 else latest - (latest - year) % 100


class _ParserRules(parser.parserinfo):
    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified else expand_year(year)


_PARSER = parser.parser(_ParserRules())


def detect_date_order(columns: Sequence[Column], given: str | None, log: ReadLog) -> str:
    """Work out the order of day, month and year in dates such as 01/02/2024.

    Returns "dmy", "mdy" or "ymd": the order `given` by the user, or else the one that fits every
    date in the columns. Raises `InputError` if no order fits, or if several fit and give different
    dates.
    """
    found = [(c, m) for c in columns for text in c.texts if (m := _YEAR_LAST.fullmatch(text))]
    if found:
        log.used.add("date_order")
    if given or not found:
        return given or "ymd"
    orders = ["dmy", "mdy"]
    if all(len(match[4]) == 2 and match[2] == "-" for _, match in found):
        orders.append("ymd")
    readings = {order: [_format_iso_date(match, order) for _, match in found] for order in orders}
    possible = [order for order in orders if all(readings[order])]
    if not possible:
        order = max(orders, key=lambda order: sum(map(bool, readings[order])))
        column, match = found[readings[order].index(None)]
        raise column.make_error(match[0], "is not a date with day and month in the others' order.")
    # Nobody writes the month first with points.
    if "dmy" in possible and all(match[2] == "." for _, match in found):
        possible = ["dmy"]
    for (column, match), *dates in zip(found, *(readings[o] for o in possible), strict=True):
        if len(set(dates)) > 1:
            ways = " or ".join(f"--date-order {order}" for order in possible)
            raise column.make_error(
                match[0], f"is ambiguous: no date tells the day from the month. Give {ways}."
            )
    words = {"d": "day", "m": "month", "y": "year"}
    log.note(f"Dates were read as {', '.join(words[part] for part in possible[0])}.")
    return possible[0]


def _format_iso_date(match: re.Match[str], order: str) -> str | None:
    parts = dict(zip(order, (int(match[1]), int(match[3]), int(match[4])), strict=True))
    try:
        return datetime(expand_year(parts["y"]), parts["m"], parts["d"]).date().isoformat()
    except ValueError:
        return None


def parse_times(
    column: Column, order: str, options: ReaderOptions, log: ReadLog, zone: str | None = None
) -> np.ndarray:
    """Parse a column into a time in UTC for each row, or a plain number if it holds no dates.

    `order` is that of day, month and year. `zone` is the one that the file states for times that
    have none of their own; see `convert_to_utc`. Unix times and spreadsheets' day numbers are
    recognised. Raises `InputError` for a cell that is not a time.
    """
    if all(_NUMBER.fullmatch(text) for text in column.texts):
        numbers = np.array([float(text.replace(",", ".")) for text in column.texts])
        compact = any(_is_compact_date(text) for text in column.texts)
        if not compact or split_name(column.name)[0] == "unixtime":
            return _interpret_numbers(numbers, column, options, log, zone)[column.codes]
    moments = []
    for text in column.texts:
        try:
            moments.append(_parse_datetime(text, order))
        except InputError as error:
            raise column.make_error(text, str(error)) from None
        except (ValueError, OverflowError):
            raise column.make_error(text, "is not a date, such as 2024-01-31 12:00.") from None
    naive = np.array([moment.tzinfo is None for moment in moments])
    clock = [m.astimezone(UTC).replace(tzinfo=None) if m.tzinfo else m for m in moments]
    times = pd.DatetimeIndex(clock).round("s").to_numpy().astype("datetime64[ns]")
    earliest = moments[times.argmin()].year
    if earliest < 1969 and str(earliest) not in column.texts[times.argmin()]:
        log.guess(
            f"The years in `{column.name}` have no century, and were read as from {earliest}. If "
            "that is wrong, write them in full."
        )
    # A month is the same month in every zone.
    if all(re.fullmatch(r"\d{4}-\d\d", text) for text in column.texts):
        return times[column.codes]
    if not naive.all():
        log.note("Times that state their zone were converted to UTC.")
    if naive.any():
        times[naive] = convert_to_utc(
            times[naive], column.name, column.source, options, log, zone, mixed=not naive.all()
        )
    if np.isnat(times).any():
        raise column.make_error(
            column.texts[np.isnat(times).argmax()],
            "falls in an hour that the clocks skip or repeat. Write its offset, such as +01:00, "
            "or give a fixed zone, such as UTC+01:00, if the clock never changed.",
        )
    return times[column.codes]


def _is_compact_date(text: str) -> bool:
    match = _COMPACT.fullmatch(text)
    # Ten digits that begin with 17 or 18 are today's Unix time.
    return bool(match and 1 <= int(match[2]) <= 12 and (len(text) != 10 or int(match[1]) >= 1900))


def convert_to_utc(
    times: np.ndarray,
    name: str,
    source: str,
    options: ReaderOptions,
    log: ReadLog,
    stated: str | None,
    *,
    mixed: bool = False,
) -> np.ndarray:
    """Convert the clock times in the column `name` of the file `source` to UTC.

    Their zone is the user's, or else one in the column's name, or else the one that the file
    `stated` elsewhere, or else UTC. `mixed` says that other times in the column state a zone, which
    makes assuming UTC doubtful. Raises `InputError` if the file's zone is unknown and matters.
    """
    flag = options.flag("timezone")
    in_name = ZONE_IN_TEXT.search(name.replace("_", " ").upper()) or ZONE_IN_TEXT.search(name)
    bracketed = split_name(name)[1] or ""
    if is_time_zone(bracketed) and not bracketed[0].isdigit():
        stated = bracketed
    elif in_name and is_time_zone(in_name[0]):
        stated = in_name[0]
    zone, keyword = options.choose_zone(stated)
    if zone and is_time_zone(zone):
        log.used.add(keyword)
        log.note(f"Times in `{name}` were read in the zone {zone}.")
        return to_utc(times, zone)
    # A remark such as "in UTC, not CET" names several zones, and may well mean the first.
    may_be_utc = re.search(r"\b(UTC|GMT)\b(?! ?[+−-])", zone or "UTC")
    if not may_be_utc and np.any(times != times.astype("datetime64[D]")):
        raise InputError(
            f"The time zone {zone!r} in {source} is unknown or could be several. Say which it is "
            f"with {flag} ZONE, such as Europe/Berlin or UTC+01:00."
        )
    doubtful = zone or mixed or in_name or re.search(r"(?i:local)|\b[A-Z]{1,3}T\)", name)
    report = log.warn if doubtful else log.note
    report(f"Times in `{name}` with no zone were read as UTC. If not, give {flag}.")
    return times


def _interpret_numbers(
    numbers: np.ndarray, column: Column, options: ReaderOptions, log: ReadLog, zone: str | None
) -> np.ndarray:
    low, high = numbers.min(), numbers.max()
    unix = split_name(column.name)[0] == "unixtime"
    for per_second in (1, 1000):
        if (unix or low > 1e8 * per_second) and high < 5e9 * per_second:
            log.note(f"`{column.name}` was read as Unix time.")
            return add_leads(np.array(0, "datetime64[ns]"), numbers / per_second / 3600)
    if _SPREADSHEET_DAYS[0] < low and high < _SPREADSHEET_DAYS[1]:
        log.warn(f"`{column.name}` was read as a spreadsheet's days since 1899-12-30.")
        times = add_leads(np.array("1899-12-30", "datetime64[ns]"), np.round(numbers * 1440) / 60)
        return convert_to_utc(times, column.name, column.source, options, log, zone)
    if high >= _SPREADSHEET_DAYS[1]:
        raise column.make_error(column.texts[numbers.argmax()], "is not a date, such as 20240131.")
    log.warn(f"`{column.name}` holds no dates, so times and leads stay plain numbers.")
    return numbers


def _parse_datetime(text: str, order: str) -> datetime:
    if len(text) > _LONGEST_DATE:
        raise ValueError(text)
    if match := _YEAR_LAST.fullmatch(text):
        day = _format_iso_date(match, order)
        if day is None:
            raise InputError(f"is not a date in the order {order}.")
        text = day + match[5]
    elif re.fullmatch(r"\d{4}-\d\d", text):
        text += "-01"
    elif match := _COMPACT.fullmatch(text):
        year, month, day, *clock, utc = match.groups("00")
        text = f"{year}-{month}-{day}T{':'.join(clock)}{utc}"
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = _parse_free_form(text)
    if not 1700 <= moment.year <= 2250:
        raise InputError("lies outside the years 1700 to 2250.")
    return moment


def _parse_free_form(text: str) -> datetime:
    def zone(name: str | None, offset: int | None) -> tzinfo | None:
        if offset is not None:
            return timezone(timedelta(seconds=offset))
        if name and name not in ZONE_HOURS:
            raise InputError(f"has the unclear zone {name}. Write its offset, such as +01:00.")
        return parse_time_zone(name) if name else None

    # dateutil would reverse the sign of UTC+1, as POSIX does, and knows no Europe/Berlin.
    if (named := ZONE_IN_TEXT.search(text)) and re.search("[+−/-]", named[0]):
        clock = _parse_free_form(text.replace(named[0], "").strip(" ()[]"))
        return clock if clock.tzinfo else clock.replace(tzinfo=parse_time_zone(named[0]))
    text = re.sub(r"(?<=\d)[T ](\d\d?) ?(Z|UTC)$", r" \1:00 \2", text)
    text = re.sub(r"^(\d{4})[年.] ?(\d\d?)[月.] ?(\d\d?)日?", r"\1-\2-\3", text)
    text, midnight = re.subn(r"(?<=[T ])24(?=:00)", "00", text)
    # dateutil fills in any missing part of a date. Parsing with two different defaults reveals
    # that.
    first, second = (
        _PARSER.parse(text, default=datetime(year, month, month), tzinfos=zone)
        for year, month in ((2000, 1), (2004, 3))
    )
    if first != second:
        raise ValueError(text)
    return first + timedelta(days=midnight)
