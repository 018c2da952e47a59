"""A small sample of paired forecasts and observations, and a measure of how well they match."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.layout import further_dims
from bestmember.util.text import format_label

_MOST_STATIONS, _MOST_GRID_POINTS, _MOST_MEMBERS, _MOST_STARTS = 1000, 100, 8, 1500
_MOST_VALUES = 1_000_000
# A large archive stays on disk, where a field is often read whole for the sake of one point.
_MOST_VALUES_TOUCHED = 50_000_000
FEWEST_CASES = 12


@dataclass(frozen=True)
class Pairs:
    """Some of an archive's forecasts at its shortest leads, with their observations.

    Attributes
    ----------
    members
        The members, of shape `(station, init, member, lead)`. A grid point counts as a station.
    forecast, observed
        The ensemble mean and the observation, each `(station, init, lead)`.
    labels
        The labels that were sampled, for `init`, `lead` and each further dimension.
    stations
        A name for each station, for messages.
    """

    members: np.ndarray
    forecast: np.ndarray
    observed: np.ndarray
    labels: dict[str, np.ndarray]
    stations: list[str]

    @classmethod
    def sample(cls, archive: xr.Dataset) -> "Pairs":
        """Take a sample whose size does not grow with the archive's."""
        further = further_dims(archive)
        chosen = _choose_positions(archive, further)
        part = archive[["forecast", "observed"]].isel(chosen)
        members, observed = (
            values.reshape(-1, *values.shape[len(further) :]).astype(float)
            for values in (
                part["forecast"].transpose(*further, "init", "member", "lead").to_numpy(),
                part["observed"].transpose(*further, "init", "lead").to_numpy(),
            )
        )
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            forecast = np.nanmean(members, axis=2)
        labels = {dim: part[dim].to_numpy() for dim in (*further, "init", "lead")}
        names = [[format_label(label) for label in labels[dim]] for dim in further]
        stations = [
            ", ".join(each[at] for each, at in zip(names, place, strict=True))
            for place in np.ndindex(*map(len, names))
        ]
        return cls(members, forecast, observed, labels, stations)


def spread_evenly(size: int, most: int) -> np.ndarray:
    """Choose up to `most` of `size` positions, evenly, and with the mirror image of each.

    Thanks to the mirror images, a sample of a grid that was read upside down holds both partners.
    """
    if size <= most:
        return np.arange(size)
    half = np.rint(np.linspace(0, size - 1, most)[: max(most // 2, 1)]).astype(int)
    return np.union1d(half, size - 1 - half)


def _choose_positions(archive: xr.Dataset, further: Sequence[str]) -> dict[str, np.ndarray]:
    sizes = archive["forecast"].sizes
    long = [dim for dim in further if sizes[dim] > 1]
    along_each = round(_MOST_GRID_POINTS ** (1 / len(long))) if len(long) > 1 else _MOST_STATIONS
    chosen = {dim: spread_evenly(sizes[dim], along_each) for dim in further}
    # Forecasts resemble their observations most at short leads. Hourly leads need a whole day.
    lead = archive["lead"].to_numpy()
    hours = 24 if archive["lead"].attrs.get("units") == "hours" else 0
    later = np.flatnonzero(lead > 0) if (lead > 0).any() else np.arange(len(lead))
    short = later[: max(3, np.count_nonzero(lead[later] < lead[later].min() + hours))]
    chosen["lead"] = short[spread_evenly(len(short), 8)]
    chosen["member"] = spread_evenly(sizes["member"], _MOST_MEMBERS)
    field = math.prod(sizes[dim] for dim in further) * len(chosen["lead"])
    if field * len(chosen["member"]) * 100 > _MOST_VALUES_TOUCHED:
        chosen["member"] = chosen["member"][:2]
    starts = min(
        _MOST_STARTS,
        _MOST_VALUES // math.prod(map(len, chosen.values())),
        _MOST_VALUES_TOUCHED // (field * len(chosen["member"])),
    )
    # Starts are taken in runs of consecutive ones, so that each has neighbours in time.
    runs, length = 4, max(starts // 4, 4)
    first = np.linspace(0, max(sizes["init"] - length, 0), runs).astype(int)
    chosen["init"] = np.unique(np.minimum(first[:, None] + np.arange(length), sizes["init"] - 1))
    return chosen


def rank_rows(values: np.ndarray) -> np.ndarray:
    """Replace the values of each station (the first axis) by their ranks, as shares from 0 to 1.

    Ranks take away a station's bias, its unit and the weight of its few largest values. A missing
    value stays NaN.
    """
    rows = pd.DataFrame(values.reshape(len(values), -1).T)
    return ((rows.rank() - 0.5) / rows.count()).to_numpy().T.reshape(values.shape)


def correlate(first: np.ndarray, second: np.ndarray, usable: np.ndarray) -> float:
    """Correlate two arrays where `usable` is true, about each station's (first axis) own means.

    The result is 0 if either array is constant there.
    """
    counts = np.maximum(usable.reshape(len(usable), -1).sum(1, keepdims=True), 1)
    mask = usable.reshape(len(usable), -1)
    one, other = (np.where(usable, each, 0).reshape(mask.shape) for each in (first, second))
    one, other = ((each - each.sum(1, keepdims=True) / counts) * mask for each in (one, other))
    norm = math.sqrt((one * one).sum() * (other * other).sum())
    return float((one * other).sum() / norm) if norm > 1e-12 else 0.0


def fisher_z(correlation: np.ndarray | float) -> np.ndarray:
    """Transform correlations to a scale on which their standard error is 1/√(n − 3), for n cases.

    A gain of 0.15 on this scale removes up to a quarter of the unexplained variance.
    """
    return np.arctanh(np.clip(correlation, -0.999, 0.999))


def count_independent(errors: np.ndarray) -> float:
    """Estimate how many independent values a time series of errors amounts to.

    That is n (1 − r) / (1 + r), where r is the correlation of each of the n errors with the next.
    """
    errors = errors[np.isfinite(errors)]
    if errors.size < 3:
        return float(errors.size)
    earlier, later = errors[None, :-1], errors[None, 1:]
    memory = max(correlate(earlier, later, np.ones(later.shape, bool)), 0)
    return errors.size * (1 - memory) / (1 + memory)
