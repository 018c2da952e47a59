"""Checking whether the observations would match the forecasts better at other times."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.calendars import MONTHS, add_leads
from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.assembly.checks.pairs import (
    FEWEST_CASES,
    Pairs,
    correlate,
    count_independent,
    fisher_z,
    rank_rows,
)
from bestmember.readers.assembly.joining import join
from bestmember.readers.interpret.piece import Piece

_MOST_CASES, _MOST_STAMPS = 20_000, 2_000_000
# A shift must gain this much on Fisher's scale, and this many standard errors.
_LEAST_GAIN, _STANDARD_ERRORS, _LEAST_CORRELATION = 0.12, 3.5, 0.35
_HOURS = np.union1d(np.arange(0.5, 14, 0.5), [*range(14, 49), *range(72, 241, 24)])
_MONTHS = (1, 2, 3, 4, 5, 6, 12)
# Forecasts of these start from the latest observation, and honestly keep resembling it.
_SLOW_KINDS = {"discharge", "waterlevel", "sst", "soilmoisture", "soiltemperature", "snowdepth"}
_FLOW_UNITS = {"m3 s-1", "m3/s", "ft3 s-1", "ft3/s"}


@dataclass(frozen=True)
class _TimeSeries:
    """The ranks of the observations `(station, time)`, to be looked up at any time."""

    times: np.ndarray
    ranks: np.ndarray
    tolerance: np.timedelta64

    def at(self, times: np.ndarray) -> np.ndarray:
        found = np.minimum(np.searchsorted(self.times, times - self.tolerance), len(self.times) - 1)
        return np.where(
            abs(self.times[found] - times) <= self.tolerance, self.ranks[:, found], np.nan
        )

    def latest_by(self, times: np.ndarray) -> np.ndarray:
        return self.ranks[:, np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)]


def describe_shift(
    archive: xr.Dataset, pairs: Pairs, pieces: Sequence[Piece], minutes: float
) -> str | None:
    """Describe the shift of the observations' times under which they match clearly better, if any.

    Parameters
    ----------
    archive, pairs
        The archive, and a sample of it.
    pieces
        The observations as time series, if they were read so. They reveal shifts to times for
        which there is no forecast. Without them, only the archive's own valid times are tried.
    minutes
        How far an observation may be from the time at which it is looked up.
    """
    init, lead_units = pairs.labels["init"], archive["lead"].attrs.get("units")
    if init.dtype.kind != "M" or "model_calendar" in archive["lead"].attrs:
        return None
    valid = add_leads(init[:, None], pairs.labels["lead"], lead_units).astype("datetime64[ns]")
    filled = np.isfinite(pairs.forecast + pairs.observed).sum((1, 2))
    stations = np.sort(np.argsort(-filled, kind="stable")[: max(_MOST_CASES // valid.size, 1)][:20])
    series = _read_series(pairs, stations, valid, pieces, minutes)
    series = series or _series_from_pairs(pairs.observed[stations], valid)
    if series is None:
        return None
    forecast, own = rank_rows(pairs.forecast[stations]), series.at(valid)
    paired = np.isfinite(forecast + own)
    best = None
    for flag, words, times in _list_shifts(valid, monthly=lead_units == MONTHS):
        shifted = series.at(times)
        usable = paired & np.isfinite(shifted)
        if usable.sum() >= max(paired.sum() / 3, FEWEST_CASES):
            after = correlate(forecast, shifted, usable)
            # Shifts come in order of size, and a larger one has to do better by a margin.
            if best is None or fisher_z(after) > fisher_z(best[0]) + 0.01:
                best = after, flag, words, times, shifted, usable
    if best is None:
        return None
    after, flag, words, times, shifted, usable = best
    before = correlate(forecast, own, usable)
    cases = _count_cases(np.where(usable, forecast - shifted, np.nan), valid)
    needed = max(_LEAST_GAIN, _STANDARD_ERRORS / math.sqrt(max(cases - 3, 1)))
    if after < _LEAST_CORRELATION or fisher_z(after) - fisher_z(before) < needed:
        return None
    caveat = ""
    if (times < valid).all():
        # A forecast that lags behind events resembles what was observed at its start most of all.
        at_start = np.broadcast_to(series.latest_by(init)[..., None], usable.shape)
        if correlate(forecast, at_start, usable & np.isfinite(at_start)) > after - 0.005:
            if valid.shape[1] > 1 or _is_slow(archive["forecast"]):
                return None
            caveat = " If the forecasts merely repeat the latest observation, nothing is misread."
    zone = " The usual cause is a time zone: see --obs-timezone." if flag[-1] in "hn" else ""
    return (
        f"The forecasts match the observations of {words} clearly better than those of their own "
        f"valid time: the rank correlation is {after:.2f}, against {before:.2f}. If the "
        f"observations' times are off, give --obs-shift={flag}.{zone}{caveat}"
    )


def _list_shifts(valid: np.ndarray, *, monthly: bool) -> Iterator[tuple[str, str, np.ndarray]]:
    """Yield each shift as the value of `--obs-shift`, in words, and as the times to look up."""
    sizes = [(count, "mo", "month") for count in _MONTHS]
    if not monthly:
        sizes[:0] = [(h / 24, "d", "day") if h % 24 == 0 else (h, "h", "hour") for h in _HOURS]
    index = pd.DatetimeIndex(valid.ravel())
    for size, unit, noun in sizes:
        for sign, word in ((1, "later"), (-1, "earlier")):
            if unit == "mo":
                times = (index + pd.DateOffset(months=sign * size)).to_numpy().reshape(valid.shape)
            else:
                times = add_leads(valid, sign * size * (24 if unit == "d" else 1))
            plural = "" if size == 1 else "s"
            yield f"{-sign * size:g}{unit}", f"{size:g} {noun}{plural} {word}", times


def _read_series(
    pairs: Pairs, stations: np.ndarray, valid: np.ndarray, pieces: Sequence[Piece], minutes: float
) -> _TimeSeries | None:
    """Read the observations at all of their times, if the archive's were looked up among those."""
    if not pieces or any("valid" not in piece.labels for piece in pieces):
        return None
    further = {dim: each for dim, each in pairs.labels.items() if dim not in ("init", "lead")}
    times = np.unique(np.concatenate([piece.labels["valid"] for piece in pieces]))
    margin = np.timedelta64(370, "D")
    times = times[(valid.min() - margin <= times) & (times <= valid.max() + margin)]
    if further.keys() - pieces[0].labels.keys() or len(times) * len(pairs.stations) > _MOST_STAMPS:
        return None
    if not len(times):
        return None
    try:
        values = join(pieces, {**further, "valid": times}).to_numpy().reshape(-1, len(times))
    except InputError:  # Duplicates that disagree at a time which no forecast needs do no harm.
        return None
    tolerance = np.timedelta64(max(round(minutes * 60), 1), "s")
    times, observed = times.astype("datetime64[ns]"), pairs.observed[stations]
    # Totals over several observations, and days that stand for every hour, are not plain look-ups.
    found = _TimeSeries(times, values[stations], tolerance).at(valid)
    if not np.isclose(found, observed, equal_nan=True).mean() > 0.9:
        return None
    return _TimeSeries(times, rank_rows(values[stations]), tolerance)


def _series_from_pairs(observed: np.ndarray, valid: np.ndarray) -> _TimeSeries | None:
    """Order paired observations by valid time, unless one time has different values by lead."""
    by_time = pd.DataFrame(observed.reshape(len(observed), -1).T).groupby(valid.ravel())
    values = by_time.first()
    if np.mean((by_time.max() > by_time.min()).to_numpy()) > 0.1:
        return None
    return _TimeSeries(
        values.index.to_numpy(), rank_rows(values.to_numpy().T), np.timedelta64(0, "s")
    )


def _count_cases(errors: np.ndarray, valid: np.ndarray) -> float:
    """Count the independent cases among errors `(station, init, lead)`, with caution.

    Forecasts for one time count once. Neighbours share their weather, so n stations count as √n.
    """
    by_time = pd.DataFrame(errors.reshape(len(errors), -1).T).groupby(valid.ravel()).mean()
    each = [count_independent(series) for series in by_time.to_numpy().T]
    return sum(each) / math.sqrt(int(np.count_nonzero(each)) or 1)


def _is_slow(forecast: xr.DataArray) -> bool:
    kind = Quantity.from_attrs(forecast.attrs).kind
    return kind in _SLOW_KINDS or forecast.attrs.get("units") in _FLOW_UNITS
