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
    "AKST": -9, "AKDT": -8, "HST": -10, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "KST": 9, "HKT": 8,
    "SGT": 8, "SAST": 2, "UT": 0, "ZULU": 0, "COORDINATED UNIVERSAL TIME": 0,
    "GREENWICH MEAN TIME": 0,
}  # fmt: skip


_OFFSET = re.compile(
    r"(?:UTC|GMT)?\s*([+-]?)\s*([01]?\d)(?::?([0-5]\d)(?::00)?|[.,](\d\d?))?\s*(?:H|HOURS?)?"
)
# A zone within other text.
ZONE_IN_TEXT = re.compile(
    r"\b(?:(?:UTC|GMT) ?[+−-] ?\d[\d:.]*(?<=\d)"
    r"|(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc)/[\w/+-]+"
    rf"|{'|'.join(name for name in ZONE_HOURS if len(name) > 2)}|[BCIL]ST)\b"
)


def parse_time_zone(name: str) -> tzinfo:
    """Parse a zone such as `Europe/Berlin`, `EST` or `UTC+01:00`, or raise `InputError`."""
    if name.upper() in ZONE_HOURS:
        return timezone(timedelta(hours=ZONE_HOURS[name.upper()]))
    if offset := _OFFSET.fullmatch(name.upper().replace("−", "-").strip()):
        minutes = int(offset[3] or 0) + 60 * float(f"0.{offset[4] or 0}")
        shift = timedelta(hours=int(offset[2]), minutes=minutes)
        return timezone(-shift if offset[1] == "-" else shift)
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"The time zone {name!r} is unknown. Give one such as Europe/Berlin or UTC+01:00."
        ) from None


def is_time_zone(name: str) -> bool:
    """Tell whether `parse_time_zone` knows a zone."""
    try:
        parse_time_zone(name)
    except InputError:
        return False
    return True


def is_utc(name: str) -> bool:
    """Tell whether a name is that of UTC, or of a zone that never differs from it."""
    return is_time_zone(name) and parse_time_zone(name).utcoffset(None) == timedelta(0)


def read_stated_zone(key: str, text: str) -> str:
    """Spell the zone that a column or attribute called `key` states, for `parse_time_zone`.

    An offset may be in hours, minutes or seconds, and a zone may stand among other words. Text in
    which no zone is found comes back as it is.
    """
    if re.fullmatch(r"[+−-]?[0-9]{2,5}(\.0*)?", text) and not re.match(r"\D?0", text):
        number = float(text.replace("−", "-"))
        if "sec" in key.lower() or (abs(number) >= 1800 and number % 900 == 0):
            number /= 60
        elif "min" not in key.lower() and (abs(number) < 15 or number % 30 or number % 100 == 0):
            # -300 may be minutes, or three hours, so it is not made into a zone.
            return text if abs(number) < 15 or abs(number) >= 1000 else f"{text} (of no unit)"
        hours, minutes = divmod(int(abs(number)), 60)
        return f"UTC{'-' if number < 0 else '+'}{hours:02}:{minutes:02}"
    # In the USGS's column, CST and AST are the American zones of those names.
    if key == "tz_cd" and text in ("CST", "AST"):
        return "UTC-06:00" if text == "CST" else "UTC-04:00"
    found = [] if is_time_zone(text) else ZONE_IN_TEXT.findall(text)
    known = [zone for zone in found if is_time_zone(zone)]
    # `EST/EDT` names no one offset, and nor does `(UTC+01:00) Berlin`, which has summer time.
    offsets = {parse_time_zone(zone) for zone in known}
    return known[0] if len(offsets) == 1 and not re.search(r"\)\s*\w", text) else text


def to_utc(times: np.ndarray, zone: str) -> np.ndarray:
    """Convert clock times in the named zone to UTC. A time that clocks skip or repeat gives NaT."""
    local = pd.DatetimeIndex(times).tz_localize(
        parse_time_zone(zone), ambiguous="NaT", nonexistent="NaT"
    )
    return local.tz_convert(None).to_numpy().astype("datetime64[ns]")
