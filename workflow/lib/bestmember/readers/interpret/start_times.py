"""Finding the start of a file that holds a single forecast, and has no column for its start."""

import re
from pathlib import Path

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import detect_date_order, parse_times
from bestmember.readers.interpret.stated_facts import Facts, find_stated_zone
from bestmember.readers.interpret.time_parts import (
    DATE,
    SEPARATOR,
    find_time_columns,
    join_time_parts,
    parse_time_name,
)
from bestmember.readers.interpret.valid_times import DAY, HOUR
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import assign_roles

ADVICE = (
    "If it is one forecast, give its start with --init TIME or --init first, or put it in the "
    "file's name, as in gefs_2024013100. If all its forecasts have one lead, give --lead HOURS."
)
# A date, and then any digits that may be its time of day.
_TIME_IN_NAME = re.compile(
    r"(?<!\d)(\d{4})-?(\d\d)-?(\d\d)(?:([T_. -]?)(\d\d)(?:[-:h.]?(\d\d)(?:[-:.]?(\d\d))?)?)?(?!\d)"
)
_LONGEST_FORECAST = 46 * DAY


def _parse_start(
    column: Column, options: ReaderOptions, log: ReadLog, zone: str | None = None
) -> np.datetime64:
    order = detect_date_order([column], options.date_order, log)
    time = parse_times(column, order, options, log.quietly(), zone)[0]
    if time.dtype.kind != "M":
        raise InputError(column.texts[0])
    return time


def _make_cell(source: str, text: str) -> Column:
    return Column(source, "start", [text], np.zeros(1, int), np.ones(1, int))


def parse_init_option(options: ReaderOptions, log: ReadLog) -> np.datetime64 | None:
    """Parse the user's `init` option into a time, or return None if it is unset or "first".

    Raises `InputError` if the option is not a time.
    """
    if options.init is None or options.init == "first":
        return None
    try:
        return _parse_start(_make_cell("--init", str(options.init)), options, log)
    except InputError:
        raise InputError(
            f"--init {options.init} is neither `first` nor a time, such as 2024-01-31T12:00."
        ) from None


def find_stated_start(
    source: str, heading: Facts, options: ReaderOptions, log: ReadLog
) -> np.datetime64 | None:
    """Return the start that the user gave, or else the one in the file's heading, or else None.

    `heading` holds the lines above a table, or a variable's attributes. A start in it that cannot
    be read gives a warning.
    """
    if options.init is not None:
        log.used.add("init")
        return parse_init_option(options, log)
    texts = {key: [re.sub("[_() ]+", " ", text).strip()] for key, text in heading.items()}
    roles = assign_roles(texts, options.columns)
    # Only the start's own keys count: a `date` in a heading is as often the day of the download.
    names = [
        key for key in texts if key in roles.get("init", ()) or parse_time_name(key)[0] == "init"
    ]
    roles = {"init": roles.get("init", [])} if roles.get("init") else {}
    if not (
        parts := find_time_columns(names, texts.__getitem__, roles, options.columns).get("init")
    ):
        return None
    cell = _make_cell(source, SEPARATOR.join(texts[key][0] for key in parts))
    try:
        cell = join_time_parts(cell, parts) if len(parts) > 1 else cell
        start = _parse_start(cell, options, log, find_stated_zone(heading))
    except InputError:
        if DATE.search(texts[parts[0]][0]):
            log.warn(
                f"`{parts[0]}` in {source} is {heading[parts[0]]!r}, which could not be read as a "
                "start, and was left out. Give --date-order, or the start with --init TIME."
            )
        return None
    log.used.add("column init")
    log.guess("Each file is one forecast, started at the time in its heading.")
    return start


def infer_start(
    source: str,
    valid: np.ndarray,
    heading: Facts,
    options: ReaderOptions,
    log: ReadLog,
    *,
    single_forecast: bool = False,
) -> np.datetime64 | None:
    """Work out the start of a file that gives only its `valid` times, or return None.

    The user's option is tried first, then the file's `heading`, then the file's name.
    Failing those, the first valid time is taken, with a warning, if the times look like one
    forecast's or `single_forecast` says that they are.
    """
    if options.init == "first":
        log.used.add("init")
        return np.nanmin(valid)
    if valid.dtype.kind != "M":
        return None
    if (start := find_stated_start(source, heading, options, log)) is not None:
        return start
    if (start := find_start_in_name(source, valid, log)) is not None:
        return start
    times = np.unique(valid[~np.isnat(valid)])
    # A series of forecasts at one lead has steps of half a day or more, and outlasts any single
    # forecast.
    frequent = len(times) > 2 and np.diff(times).min() < 12 * HOUR
    if len(times) and (single_forecast or (frequent and np.ptp(times) <= _LONGEST_FORECAST)):
        log.warn(
            "A file with no start was read as one forecast, whose leads count from its first "
            "time. If that is right, give --init first; if not, --init TIME or --lead HOURS."
        )
        return times[0]
    return None


def find_start_in_name(source: str, valid: np.ndarray | None, log: ReadLog) -> np.datetime64 | None:
    """Read a start from a file name such as `gefs_20190601_00z.csv`, or return None.

    If the file's `valid` times are given, the first must lie within 48 hours after that start.
    """
    name = Path(source).name
    dates = _TIME_IN_NAME.findall(name)
    if len(dates) != 1 or not 1700 <= int(dates[0][0]) <= 2250:
        return None
    *day, mark, hour, minute, second = dates[0]
    # Other digits after a date are a member, a lead, a version or the moment of saving.
    is_time = minute in ("", "00", "15", "30", "45") and second in ("", "00") and hour < "24"
    is_time = is_time and (mark in "T_" or bool(minute) or int(hour) % 6 == 0)
    clock = f"{hour or '00'}:{minute or '00'}" if is_time else "00"
    rest = name if not minute else _TIME_IN_NAME.sub(" ", name)
    cycle = re.search(r"(?i)(?<!\d)(\d\d)(?:z|utc)", rest.replace("-".join(day), " "))
    try:
        start = np.datetime64(f"{'-'.join(day)}T{cycle[1] if cycle else clock}", "ns")
    except ValueError:
        return None
    if valid is not None and not 0 <= (np.nanmin(valid) - start) / HOUR <= 48:
        return None
    log.guess("Each file is one forecast, started at the time in the file's name.")
    if not (is_time or cycle):
        log.warn(
            "The digits after the date in a file's name were not read as its time of day, so the "
            "start is at 00:00. If not, give --init TIME."
        )
    return start
