"""Start, lead and valid time: each follows from the other two."""

import re
from pathlib import Path

import numpy as np

from bestmember.errors import InputError

HOUR = np.timedelta64(3600, "s")


def later(times: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Times moved on by leads. Model time, which has no dates, is simply added."""
    if times.dtype.kind != "M":
        return np.round(times + hours, 9)
    return times + np.rint(np.asarray(hours) * 3600).astype("timedelta64[s]")


def lead_between(init: np.ndarray, valid: np.ndarray) -> np.ndarray:
    if (init.dtype.kind == "M") != (valid.dtype.kind == "M"):
        raise InputError("Starts and valid times must both be dates, or both be plain numbers.")
    return (valid - init) / HOUR if init.dtype.kind == "M" else np.round(valid - init, 9)


def start_in_name(source: str, valid: np.ndarray) -> np.datetime64 | None:
    """The start that a name such as `gefs_20190601_00z.csv` gives, if the times follow on it."""
    name = Path(source).name
    dates = re.findall(r"(?<!\d)(\d{4})-?(\d\d)-?(\d\d)(?:[T_]?(\d\d)(?:00)?)?(?!\d)", name)
    if len(dates) != 1 or valid.dtype.kind != "M":
        return None
    *day, hour = dates[0]
    cycle = re.search(r"(?<!\d)(\d\d)z", name, re.IGNORECASE)
    try:
        start = np.datetime64(f"{'-'.join(day)}T{cycle[1] if cycle else hour or '00'}", "ns")
    except ValueError:
        return None
    return start if 0 <= (np.nanmin(valid) - start) / HOUR <= 48 else None
