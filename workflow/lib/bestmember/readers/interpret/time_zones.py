"""Parsing time zones, and converting clock times to UTC."""

import re
import zoneinfo
from datetime import timedelta, timezone, tzinfo

import numpy as np
import pandas as pd

from bestmember.errors import InputError

# Abbreviations such as CST, IST and BST name several zones each, and are left out.
ZONE_HOURS = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2,
    "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
    "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip


def parse_time_zone(name: str) -> tzinfo:
    """Parse a zone such as `Europe/Berlin`, `EST` or `UTC+01:00`, or raise `InputError`."""
    if name.upper() in ZONE_HOURS:
        return timezone(timedelta(hours=ZONE_HOURS[name.upper()]))
    if offset := re.fullmatch(r"(?:UTC|GMT)?\s*([+-])([01]?\d):?([0-5]\d)?", name.upper()):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift)
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"The time zone {name!r} is unknown. Give one such as Europe/Berlin or UTC+01:00."
        ) from None


def to_utc(times: np.ndarray, zone: str) -> np.ndarray:
    """Convert clock times in the named zone to UTC. A time that clocks skip or repeat gives NaT."""
    local = pd.DatetimeIndex(times).tz_localize(
        parse_time_zone(zone), ambiguous="NaT", nonexistent="NaT"
    )
    return local.tz_convert(None).to_numpy().astype("datetime64[ns]")
