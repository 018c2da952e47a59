"""Finding the start of a file that holds a single forecast, and has no column for its start."""

import re
from pathlib import Path

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import detect_date_order, parse_times
from bestmember.readers.interpret.valid_times import DAY, HOUR
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

ADVICE = (
    "If it is one run, give its start with --init TIME or --init first, or put it in the file's "
    "name, as in run_2024013100. If all its forecasts have one lead, give --lead HOURS."
)
FROM_NAME_NOTE = "Each file is one forecast, started at the time in the file's name."
_LONGEST_FORECAST = 46 * DAY


def _parse_start(text: str, source: str, options: ReaderOptions, log: ReadLog) -> np.datetime64:
    column = Column(source, "start", [text], np.zeros(1, int), np.ones(1, int))
    order = detect_date_order([column], options.date_order, log)
    time = parse_times(column, order, options.timezone, ReadLog(quiet=True))[0]
    if time.dtype.kind != "M":
        raise InputError(text)
    return time


def parse_init_option(options: ReaderOptions, log: ReadLog) -> np.datetime64 | None:
    """Parse the user's `init` option into a time, or return None if it is unset or "first".

    Raises `InputError` if the option is not a time.
    """
    if options.init is None or options.init == "first":
        return None
    try:
        return _parse_start(str(options.init), "--init", options, log)
    except InputError:
        raise InputError(
            f"--init {options.init} is neither `first` nor a time, such as 2024-01-31T12:00."
        ) from None


def find_stated_start(
    source: str, stated: object, options: ReaderOptions, log: ReadLog
) -> np.datetime64 | None:
    """Return the start that the user gave, or else the one in the file's heading, or else None.

    `stated` is the heading's text for the start, or None if it has none.
    """
    if options.init is not None or stated is None:
        return parse_init_option(options, log)
    try:
        start = _parse_start(str(stated).replace("_", " "), source, options, log)
    except InputError:
        return None
    log.guess("Each file is one forecast, started at the time in its heading.")
    return start


def infer_start(
    source: str,
    valid: np.ndarray,
    stated: object,
    options: ReaderOptions,
    log: ReadLog,
    *,
    single_forecast: bool = False,
) -> np.datetime64 | None:
    """Work out the start of a file that gives only its `valid` times, or return None.

    The user's option is tried first, then the heading's text `stated`, then the file's name.
    Failing those, the first valid time is taken, with a warning, if the times look like one
    forecast's or `single_forecast` says that they are.
    """
    if options.init == "first":
        return np.nanmin(valid)
    if valid.dtype.kind != "M":
        return None
    if (start := find_stated_start(source, stated, options, log)) is not None:
        return start
    if (start := find_start_in_name(source, valid)) is not None:
        log.guess(FROM_NAME_NOTE)
        return start
    times = np.unique(valid[~np.isnat(valid)])
    # A series of forecasts at one lead has steps of half a day or more, and outlasts any single
    # forecast.
    frequent = len(times) > 2 and np.diff(times).min() < 12 * HOUR
    if len(times) and (single_forecast or (frequent and np.ptp(times) <= _LONGEST_FORECAST)):
        log.warn(
            "A file with no start was read as one run, whose leads count from its first time. "
            "If that is right, give --init first; if not, --init TIME or --lead HOURS."
        )
        return times[0]
    return None


def find_start_in_name(source: str, valid: np.ndarray | None = None) -> np.datetime64 | None:
    """Read a start from a file name such as `gefs_20190601_00z.csv`, or return None.

    If the file's `valid` times are given, the first must lie within 48 hours after that start.
    """
    name = Path(source).name
    dates = re.findall(r"(?<!\d)(\d{4})-?(\d\d)-?(\d\d)(?:[T_]?(\d\d)(?:00)?)?(?!\d)", name)
    if len(dates) != 1 or not 1700 <= int(dates[0][0]) <= 2250:
        return None
    *day, hour = dates[0]
    cycle = re.search(r"(?<!\d)(\d\d)z", name, re.IGNORECASE)
    try:
        start = np.datetime64(f"{'-'.join(day)}T{cycle[1] if cycle else hour or '00'}", "ns")
    except ValueError:
        return None
    return start if valid is None or 0 <= (np.nanmin(valid) - start) / HOUR <= 48 else None
