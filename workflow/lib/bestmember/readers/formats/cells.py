"""Typed cells as text, so that every table is understood by the same rules."""

from datetime import date, time, timedelta

import numpy as np


def as_text(value: object) -> str:
    """The spelling that loses nothing."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        # Spreadsheets hold station numbers and dates such as 20240131 as floats.
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} seconds"
    if isinstance(value, date | time):
        return value.isoformat()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
