"""Selecting parts of an archive: a period, a split into training and test, or a thinned sample."""

import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, valid_time
from bestmember.archive.observation_lag import find_known_times
from bestmember.errors import InputError

_FEWEST_STARTS = 2


def parse_time(archive: xr.Dataset, when: object) -> Any:
    """Convert a user's date or number into a time that can be compared with an archive's starts.

    Parameters
    ----------
    archive
        The archive, whose starts are either dates or plain numbers.
    when
        Text or an object. A date is in UTC unless it states a zone, and a year or a month stands
        for its first day. `latest` stands for the archive's last start.

    Returns
    -------
    A `datetime64` in UTC, or a float.

    Raises
    ------
    InputError
        If `when` cannot be read as that kind of time.
    """
    text = str(when).strip()
    if text.lower() == "latest":
        return _get_starts(archive).max()
    try:
        if archive["init"].dtype.kind != "M":
            return float(text)
        # A year or a month stands for its first day.
        padded = text + "-01-01"[len(text) - 4 :] if re.fullmatch(r"\d{4}(-\d\d)?", text) else text
        time = datetime.fromisoformat(padded)
    except ValueError:
        wanted = "a date such as 2020-07-01" if archive["init"].dtype.kind == "M" else "a number"
        raise InputError(f"`{text}` is not {wanted}, as the forecasts' starts are.") from None
    return np.datetime64(time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time, "s")


def between(archive: xr.Dataset, start: object = None, until: object = None) -> xr.Dataset:
    """Select the forecasts that start at `start` or later, and before `until`.

    Parameters
    ----------
    archive
        The forecasts.
    start, until
        Dates, as text or objects, in UTC unless they state a zone; or numbers, if the starts are.
        A year or a month stands for its first day, `latest` for the last start, and `None` for no
        limit.

    Returns
    -------
    That part of the archive. An empty period is an `InputError`.

    Examples
    --------
    >>> import bestmember as bm
    >>> starts = np.arange("2024-01-30", "2024-02-03", dtype="datetime64[D]")
    >>> archive = bm.make_archive(np.ones((4, 2, 1)), init=starts, lead=[24])
    >>> bm.between(archive, until="2024-02")["init"].dt.day.values
    array([30, 31])
    """
    init = _get_starts(archive)
    inside = np.ones(len(init), dtype=bool)
    if start is not None:
        inside &= init >= parse_time(archive, start)
    if until is not None:
        inside &= init < parse_time(archive, until)
    if not inside.any():
        limits = [
            f"{word} {t}" for word, t in (("from", start), ("before", until)) if t is not None
        ]
        raise InputError(
            f"No forecast starts {' and '.join(limits)}. They run {format_period(archive)}."
        )
    return _select_starts(archive, inside)


def split(archive: xr.Dataset, at: object = None) -> tuple[xr.Dataset, xr.Dataset]:
    """Split an archive into training and test periods that share no valid time.

    Parameters
    ----------
    archive
        Forecasts with their observations.
    at
        The first start of the test period, written as for `between`. By default, the middle one.

    Returns
    -------
    The training forecasts, which have all verified before `at`, and the test forecasts, which
    start at `at` or later. Those in between are in neither.

    Examples
    --------
    >>> import bestmember as bm
    >>> archive = bm.make_archive(np.ones((8, 2, 1)), np.ones((8, 1)), init=range(8), lead=[2])
    >>> [part["init"].values for part in bm.split(archive, 5)]
    [array([0, 1, 2]), array([5, 6, 7])]
    """
    check_archive(archive, observed=True)
    init = _get_starts(archive)
    at = np.sort(init)[len(init) // 2] if at is None else parse_time(archive, at)
    last = (
        valid_time(archive)
        .max("lead")
        .to_numpy()
        .astype(init.dtype if init.dtype.kind == "M" else float)
    )
    known = find_known_times(init, archive["lead"]).astype(last.dtype)
    training, test = (last < at) & (known <= at), init >= at
    if min(training.sum(), test.sum()) < _FEWEST_STARTS:
        raise InputError(
            f"A split at {format_time(at)} leaves {training.sum()} forecasts that have verified "
            f"before it, and {test.sum()} to test on. They run {format_period(archive)}."
        )
    return _select_starts(archive, training), _select_starts(archive, test)


def thin(archive: xr.Dataset, most: Mapping[str, int]) -> xr.Dataset:
    """Keep evenly spaced labels along some dimensions of an archive, always including the last.

    Parameters
    ----------
    archive
        The archive.
    most
        For each dimension to thin, the most labels to keep.
    """
    steps = {dim: math.ceil(archive.sizes[dim] / count) for dim, count in most.items()}
    return archive.isel({d: slice((archive.sizes[d] - 1) % s, None, s) for d, s in steps.items()})


def format_period(archive: xr.Dataset, dim: str = "init") -> str:
    """Format the first and last time along `dim` for a message: `from 2020-01-01 to 2020-06-30`."""
    times = archive[dim].to_numpy()
    return f"from {format_time(times.min())} to {format_time(times.max())}"


def format_time(time: Any) -> str:
    """Format a date or a number for a message, leaving out a time of day that is midnight."""
    if isinstance(time, np.datetime64):
        return np.datetime_as_string(time, "m").removesuffix("T00:00")
    return f"{time:.10g}"


def _get_starts(archive: xr.Dataset) -> np.ndarray:
    # Dates are returned in seconds, since comparing a year such as 9999 in nanoseconds overflows.
    init = archive["init"].to_numpy()
    return init.astype("datetime64[s]") if init.dtype.kind == "M" else init


def _select_starts(archive: xr.Dataset, chosen: np.ndarray) -> xr.Dataset:
    """Keep the starts at which the mask `chosen` is true."""
    rows = np.flatnonzero(chosen)
    # A file on disk reads a slice far faster than a list of positions.
    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    return archive.isel(init=slice(rows[0], rows[-1] + 1) if unbroken else rows)
