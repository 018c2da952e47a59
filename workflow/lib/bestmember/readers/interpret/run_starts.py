"""The start of a file that holds one run, and gives only the times at which it is valid."""

import re
from pathlib import Path

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import date_order, parse_times
from bestmember.readers.interpret.valid_times import DAY, HOUR
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

ADVICE = (
    "If it is one run, give its start with --init TIME or --init first, or put it in the file's "
    "name, as in run_2024013100. If all its forecasts have one lead, give --lead HOURS."
)
FROM_NAME = "Each file is one forecast, started at the time in the file's name."
_LONGEST_RUN = 46 * DAY


def _time_in(text: str, source: str, options: ReaderOptions, account: ReadLog) -> np.datetime64:
    column = Column(source, "start", [text], np.zeros(1, int), np.ones(1, int))
    order = date_order([column], options.date_order, account)
    time = parse_times(column, order, options.timezone, ReadLog(quiet=True))[0]
    if time.dtype.kind != "M":
        raise InputError(text)
    return time


def given_start(options: ReaderOptions, account: ReadLog) -> np.datetime64 | None:
    """The time of --init."""
    if options.init is None or options.init == "first":
        return None
    try:
        return _time_in(str(options.init), "--init", options, account)
    except InputError:
        raise InputError(
            f"--init {options.init} is neither `first` nor a time, such as 2024-01-31T12:00."
        ) from None


def stated_start(
    source: str, stated: object, options: ReaderOptions, account: ReadLog
) -> np.datetime64 | None:
    """The start that the user gives, or else that the file `stated` above its values."""
    if options.init is not None or stated is None:
        return given_start(options, account)
    try:
        start = _time_in(str(stated).replace("_", " "), source, options, account)
    except InputError:
        return None
    account.guess("Each file is one forecast, started at the time in its heading.")
    return start


def start_of_run(
    source: str,
    valid: np.ndarray,
    stated: object,
    options: ReaderOptions,
    account: ReadLog,
    *,
    one_run: bool = False,
) -> np.datetime64 | None:
    """The start, if it can be told. `one_run` says that the layout holds no more than one."""
    if options.init == "first":
        return np.nanmin(valid)
    if valid.dtype.kind != "M":
        return None
    if (start := stated_start(source, stated, options, account)) is not None:
        return start
    if (start := start_in_name(source, valid)) is not None:
        account.guess(FROM_NAME)
        return start
    times = np.unique(valid[~np.isnat(valid)])
    # Forecasts of one lead come a day or half a day apart, and for longer than a run lasts.
    frequent = len(times) > 2 and np.diff(times).min() < 12 * HOUR
    if len(times) and (one_run or (frequent and np.ptp(times) <= _LONGEST_RUN)):
        account.doubt(
            "A file with no start was read as one run, whose leads count from its first time. "
            "If that is right, give --init first; if not, --init TIME or --lead HOURS."
        )
        return times[0]
    return None


def start_in_name(source: str, valid: np.ndarray | None = None) -> np.datetime64 | None:
    """The start that a name such as `gefs_20190601_00z.csv` gives, if the times follow on it."""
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
