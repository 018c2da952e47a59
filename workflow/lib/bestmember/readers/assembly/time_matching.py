"""Matching observations to forecasts by the time for which they are valid."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.calendars import MONTHS, add_leads, convert_calendar
from bestmember.archive.windows import TimeWindows, merge_parts
from bestmember.errors import InputError
from bestmember.readers.assembly.archive_axes import further_labels
from bestmember.readers.assembly.joining import join
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.valid_times import DAY, floor_to_month
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_label

# Spreadsheets store times as fractions of a day, so a column that was filled down drifts a little.
_ROUNDING_MINUTES = 1 / 60
# An observation this close to a valid time was probably meant for it.
_NEAR_MINUTES = 30


def align_observation_times(
    pieces: Sequence[Piece], first: Piece, init: np.ndarray, leads: np.ndarray
) -> list[Piece]:
    """Put observations on a time axis that can be matched with the forecasts' times.

    Observations that are already labelled with the forecasts' own starts and leads stay so. Any
    others become time series along `valid`, in the calendar of the forecast piece `first`, and by
    month if its leads are months. `init` and `leads` are the forecasts' labels.
    """
    for piece in pieces:
        times = piece.labels["valid" if "valid" in piece.labels else "init"]
        if (times.dtype.kind == "M") != (init.dtype.kind == "M"):
            raise InputError(
                f"Of the forecasts and the observations in {piece.source}, only one has dates."
            )
    # A reanalysis is made of short forecasts of its own, whose starts and leads are not the
    # ensemble's.
    is_reanalysis = all(
        piece.window and "lead" in piece.labels and piece.labels["lead"].max() < leads.max()
        for piece in pieces
    )
    if not is_reanalysis and all(
        "valid" not in piece.labels
        and (piece.calendar, piece.time_units == MONTHS)
        == (first.calendar, first.time_units == MONTHS)
        and np.isin(piece.labels["init"], init).any()
        for piece in pieces
    ):
        return list(pieces)
    series = []
    for part in (part for piece in pieces for part in _relabel_by_valid_time(piece)):
        valid = convert_calendar(part.labels["valid"], part.calendar, first.calendar)
        part = replace(part.with_labels(valid=valid), calendar=first.calendar)
        if not (known := ~pd.isna(valid)).all():
            part = part.select("valid", np.flatnonzero(known)) if known.any() else part
        if known.any():
            series.append(_relabel_by_month(part) if first.time_units == MONTHS else part)
    if pieces and not series:
        raise InputError(f"None of the observations has a time in the {first.calendar} calendar.")
    return series


def _relabel_by_valid_time(piece: Piece) -> Iterator[Piece]:
    """Turn a piece along `init` and `lead` into one time series along `valid` for each lead."""
    if "valid" in piece.labels:
        yield piece
        return
    for index, lead in enumerate(piece.labels["lead"]):
        part, window = piece.slice_at("lead", index), piece.window
        part.values.dims = tuple("valid" if dim == "init" else dim for dim in part.values.dims)
        labels = {dim: part.labels[dim] for dim in part.labels if dim != "init"}
        labels["valid"] = add_leads(piece.labels["init"], lead, piece.time_units)
        if window and window.hours == np.inf:
            window = replace(window, hours=float(lead), resets=True)
        if not (window and window.hours == 0):
            yield replace(part, labels=labels, window=window)


def _relabel_by_month(piece: Piece) -> Piece:
    valid, window = piece.labels["valid"], piece.window
    if window and window.hours and np.isfinite(window.hours):
        valid = add_leads(valid, window.ahead - window.hours / 2)
    if len(np.unique(floor_to_month(valid))) < len(np.unique(valid)):
        raise InputError(
            f"The leads are in months, but {piece.source} has several observations in a month. "
            "Give one value for each month, such as its mean."
        )
    months = floor_to_month(valid).astype(valid.dtype)
    return replace(piece.with_labels(valid=months), window=None, dates_only=False)


def match_times(
    pieces: Sequence[Piece],
    labels: Mapping[str, np.ndarray],
    valid: np.ndarray,
    minutes: float,
    log: ReadLog,
    parts: tuple[TimeWindows, float] | None = None,
    *,
    live: bool = False,
) -> xr.Variable:
    """Look up the observation for each start and lead of the archive.

    Parameters
    ----------
    pieces
        The observations, as time series along `valid`.
    labels
        The archive's labels along each dimension.
    valid
        The forecasts' valid times, of shape `(init, lead)`.
    minutes
        How far an observation may be from the valid time.
    log
        The log of the reading.
    parts
        For totals, means and extremes: the forecasts' windows, and the hours that one observation
        covers. The observations within each window are then combined.
    live
        Whether the forecasts are new, so that none need have an observation.

    Returns
    -------
    The observations along the further dimensions, `init` and `lead`, with NaN where there is none.

    Raises
    ------
    InputError
        If no observation matches any forecast, unless they are `live`.
    """
    further = further_labels(labels)
    counts, hours = np.ones(valid.shape[1], int), 0.0
    if parts:
        windows, hours = parts
        exact = np.array([(closes - opens) / hours for opens, closes in windows.bounds])
        counts = np.where(np.abs(exact - np.rint(exact)) < 1e-4, np.rint(exact), 0).astype(int)
    times = [add_leads(valid[:, [k]], -hours * np.arange(count)) for k, count in enumerate(counts)]
    needed = np.unique(np.concatenate(times, axis=1))
    stamps = _choose_time_stamps(needed, pieces, minutes, log, exactly=bool(parts), live=live)
    series = join(pieces, {**further, "valid": stamps}).to_numpy()
    values = np.full((*series.shape[:-1], *valid.shape), np.nan, series.dtype)
    statistic = parts[0].statistic if parts else "sum"
    for k in np.flatnonzero(counts):
        weight = 1 / counts[k] if statistic == "mean" else 1
        each = np.searchsorted(needed, times[k].T)
        values[..., k] = merge_parts(((series[..., at], weight) for at in each), statistic)
    if counts.max() > 1:
        log.guess(f"The observations of {hours:g} h were gathered into {parts and parts[0]}.")
    return xr.Variable((*further, "init", "lead"), values)


def _warn_of_near_misses(gaps: np.ndarray, matched: int, stamps: np.ndarray, log: ReadLog) -> None:
    """Warn if many valid times have no observation, though there is one a few minutes away.

    `gaps` are the minutes from each unmatched valid time to its nearest observation. The neighbours
    of an ordinary gap in a frequent series are a whole step away, and do not count.
    """
    steps = np.diff(stamps) / np.timedelta64(1, "m")
    near = gaps[
        (gaps <= _NEAR_MINUTES) & (gaps < (np.median(steps) if steps.size else np.inf) * 0.9)
    ]
    if matched and near.size > 0.02 * matched:
        log.warn(
            f"For {near.size:,} of {near.size + matched:,} valid times, the nearest observation is "
            f"up to {near.max():.2g} minutes away, and was not used. To use it, give "
            f"--obs-tolerance {np.ceil(near.max()):g}."
        )


def _choose_time_stamps(
    needed: np.ndarray,
    pieces: Sequence[Piece],
    minutes: float,
    log: ReadLog,
    *,
    exactly: bool,
    live: bool,
) -> np.ndarray:
    """Choose the observation time to look up for each of the `needed` valid times.

    That is the time itself, the nearest one within `minutes`, or its day if observations have only
    dates. With `exactly`, days are tried only if no time matches.
    """
    stamps = np.unique(np.concatenate([piece.labels["valid"] for piece in pieces]))
    dated = needed.dtype.kind == "M"
    if dated:
        nearest = stamps[pd.Index(stamps).get_indexer(needed, method="nearest")]
        gaps = np.abs(nearest - needed) / np.timedelta64(1, "m")
        matched = gaps <= max(minutes, _ROUNDING_MINUTES)
        needed = np.where(matched, nearest, needed)
        _warn_of_near_misses(gaps[~matched], int(matched.sum()), stamps, log)
        if minutes:
            log.note(f"Each forecast takes the nearest observation within {minutes:g} minutes.")
    found = np.isin(needed, stamps)
    if dated and not (found.any() and (minutes or exactly)):
        latest = stamps[np.maximum(np.searchsorted(stamps, needed, "right") - 1, 0)]
        days = np.where((latest <= needed) & (needed < latest + DAY), latest, needed)
        midnights = np.all(stamps == stamps.astype("datetime64[D]"))
        one_a_day = len(np.unique(days)) == len(days)
        dates_only = all(piece.dates_only for piece in pieces)
        if np.any(days != needed) and (dates_only or (midnights and one_a_day and not found.any())):
            log.warn(
                "The observations have dates but no time of day, so each forecast was matched "
                "to the observation of the UTC day on which it is valid."
            )
            return days
        if np.any(days != needed) and midnights and found.any():
            log.guess("The observations are all at midnight, and verify only forecasts for then.")
    if found.any():
        log.note("Observations were matched to the forecasts by valid time.")
        return needed
    apart = needed[-1] < stamps[0] or stamps[-1] < needed[0]
    ends = np.array([needed[0], needed[-1], stamps[0], stamps[-1]])
    first, last, earliest, newest = map(format_label, convert_calendar(ends, pieces[0].calendar))
    problem = (
        f"Forecasts and observations do not overlap in time: the forecasts are valid from "
        f"{first} to {last}, and the observations run from {earliest} to {newest}"
        + (
            ". Give observations for the forecasts' period, and check --date-order."
            if apart
            else ", but never at a valid time. Check --obs-timezone and --lead-units, "
            "or allow a gap with --obs-tolerance MINUTES."
        )
    )
    if not live:
        raise InputError(problem)
    if not apart or needed[-1] < stamps[0]:
        log.warn(problem)
    return needed
