"""A result with its 95% range, from replicates or from bootstrap resamples."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

_TAIL = 0.025


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% range. NaN bounds mean that the range is not known."""

    value: float
    low: float
    high: float
    #: If the range is that of one further run, the number of runs that gave it.
    runs: int = 0

    def of_mean(self) -> "Estimate":
        """The same value with the range of the mean, which narrows as runs are added."""
        reaches = np.subtract([self.low, self.high], self.value) / np.sqrt(self.runs + 1)
        return Estimate(self.value, *(self.value + reaches).tolist()) if self.runs else self


def exactly(value: float) -> Estimate:
    """A result of arithmetic, with no uncertainty."""
    return Estimate(float(value), float(value), float(value))


def over_replicates(values: ArrayLike, tail: float = _TAIL) -> Estimate:
    """The mean of independent replicates, and Student's range for one further run like them."""
    from scipy.special import stdtrit

    runs = np.asarray(values, dtype=float).ravel()
    runs = runs[~np.isnan(runs)]
    if len(runs) < 2:
        return Estimate(runs.item() if len(runs) else np.nan, np.nan, np.nan)
    mean, count = float(runs.mean()), len(runs)
    reach = float(stdtrit(count - 1, 1 - tail) * runs.std(ddof=1) * np.sqrt(1 + 1 / count))
    return Estimate(mean, mean - reach, mean + reach, count)


def over_resamples(values: ArrayLike, tail: float = _TAIL) -> Estimate:
    """The result of a `Resampler`: its value, and the central 95% of its resamples.

    A few hundred resamples cannot show a thinner `tail`, so the range is stretched as a normal's.
    """
    from scipy.special import ndtri

    value, *resampled = np.asarray(values, dtype=float).ravel().tolist()
    draws = np.array(resampled)[~np.isnan(resampled)]
    if len(draws) < 2:
        return Estimate(value, np.nan, np.nan)
    reaches = (np.quantile(draws, [_TAIL, 1 - _TAIL]) - value) * ndtri(tail) / ndtri(_TAIL)
    return Estimate(value, *(value + reaches).tolist())


def estimate(values: xr.DataArray, tail: float = _TAIL) -> Estimate:
    """One quantity, along `resample` or else along `replicate`."""
    (dim,) = (dim for dim, size in values.sizes.items() if size > 1 or dim == _varied(values))
    return (over_resamples if dim == "resample" else over_replicates)(values, tail)


def least(values: xr.DataArray) -> Estimate:
    """The least mean along every other dimension, for a statement about each lead, user or site.

    Its range lies above a bound only if every mean's does. One mean is enough to put it below, so
    that side is widened for their number, after Bonferroni. The least within each replicate would
    instead be biased by the noise, however many replicates there were.
    """
    dim = _varied(values)
    columns = values.transpose(..., dim).to_numpy().reshape(-1, values.sizes[dim])
    if not len(columns):
        return Estimate(np.nan, np.nan, np.nan)
    of = over_resamples if dim == "resample" else over_replicates
    each = [of(column).of_mean() for column in columns]
    highs = [of(column, _TAIL / len(columns)).of_mean().high for column in columns]
    # A mean that is not known might be the least, which leaves the low end open.
    low = np.min([one.low for one in each])
    value, high = np.fmin.reduce([[one.value for one in each], highs], axis=1).tolist()
    return Estimate(value, float(low), high)


def greatest(values: xr.DataArray) -> Estimate:
    """The counterpart of `least`."""
    opposite = least(-values)
    return Estimate(-opposite.value, -opposite.high, -opposite.low)


def furthest(values: xr.DataArray, ideal: float = 0) -> Estimate:
    """The greatest distance of any mean from `ideal`, on either side."""
    return greatest(xr.concat([values - ideal, ideal - values], "side"))


def spanning(usual: Estimate, *others: Estimate) -> Estimate:
    """The usual value, with a range that holds those of other choices that a paper leaves open."""
    means = [one.of_mean() for one in (usual, *others)]
    lows, highs = np.transpose([(one.low, one.high) for one in means])
    return Estimate(usual.value, float(lows.min()), float(highs.max()))


def _varied(values: xr.DataArray) -> str:
    return "resample" if "resample" in values.dims else "replicate"
