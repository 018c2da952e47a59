"""A result with its 95% range, from replicates or from bootstrap resamples.

A replicate is an independent repeat of a whole experiment, and lies along the dimension
`replicate`. Bootstrap resamples lie along `resample`, whose first entry is the sample itself. A
cell is one of the leads, sizes, users or sites that a statement covers.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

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
    #: If the range is that of one further replicate, the number of replicates that gave it.
    runs: int = 0
    #: The value in each replicate. Empty if the range comes from a bootstrap.
    replicates: tuple[float, ...] = field(default=(), compare=False)
    #: If the value is a mean over cells, each cell's label and estimate. The ranges of the cells
    #: are widened for their number.
    cells: tuple[tuple[str, "Estimate"], ...] = field(default=(), compare=False)

    def of_mean(self) -> "Estimate":
        """Return the same value with the range of the mean, which narrows with more replicates."""
        return self._scale_range(1 / np.sqrt(self.runs + 1), runs=0) if self.runs else self

    def extrapolate(self, factor: float) -> "Estimate":
        """Return the range to expect from `factor` times the sample, if value and scatter stay."""
        from scipy.special import stdtrit

        count = len(self.replicates)
        if count < 2:
            return self._scale_range(factor**-0.5, runs=self.runs)
        larger = round(count * factor)
        scale = stdtrit(larger - 1, 1 - _TAIL) / stdtrit(count - 1, 1 - _TAIL)
        if self.runs:
            return self._scale_range(scale * np.sqrt((1 + 1 / larger) / (1 + 1 / count)), larger)
        return self._scale_range(scale * np.sqrt(count / larger), runs=0)

    def _scale_range(self, scale: float, runs: int) -> "Estimate":
        low, high = (
            self.value + (end - self.value) * float(scale) for end in (self.low, self.high)
        )
        return replace(self, low=low, high=high, runs=runs)


def exactly(value: float) -> Estimate:
    """Return the estimate of a result of arithmetic, which has no uncertainty."""
    return Estimate(float(value), float(value), float(value))


def over_replicates(values: ArrayLike, tail: float = _TAIL) -> Estimate:
    """Estimate the mean of independent replicates, with the range of one further replicate.

    For n values with standard deviation s, the range is the mean ± t s √(1 + 1/n), where t is
    Student's quantile for n − 1 degrees of freedom. With fewer than two values it is not known.

    Parameters
    ----------
    values
        One value for each replicate. NaNs are left out.
    tail
        The probability that is left outside the range, on each side.
    """
    from scipy.special import stdtrit

    known = np.asarray(values, dtype=float).ravel()
    known = known[~np.isnan(known)]
    replicates = tuple(known.tolist())
    if len(known) < 2:
        return Estimate(known.item() if len(known) else np.nan, np.nan, np.nan, 0, replicates)
    mean, count = float(known.mean()), len(known)
    reach = float(stdtrit(count - 1, 1 - tail) * known.std(ddof=1) * np.sqrt(1 + 1 / count))
    return Estimate(mean, mean - reach, mean + reach, count, replicates)


def over_resamples(values: ArrayLike, tail: float = _TAIL) -> Estimate:
    """Estimate a value with the central 95% of its bootstrap resamples as the range.

    Parameters
    ----------
    values
        The value in the sample itself, followed by its value in each resample.
    tail
        The probability that is left outside the range, on each side. A few hundred resamples
        cannot show a tail below 2.5%, so the 95% range is stretched as a normal one would be.
    """
    from scipy.special import ndtri

    value, *resampled = np.asarray(values, dtype=float).ravel().tolist()
    draws = np.array(resampled)[~np.isnan(resampled)]
    if len(draws) < 2:
        return Estimate(value, np.nan, np.nan)
    reaches = (np.quantile(draws, [_TAIL, 1 - _TAIL]) - value) * ndtri(tail) / ndtri(_TAIL)
    return Estimate(value, *(value + reaches).tolist())


def estimate(values: xr.DataArray, tail: float = _TAIL) -> Estimate:
    """Estimate one quantity from its replicates or its bootstrap resamples.

    Parameters
    ----------
    values
        An array along `resample` or `replicate`. Any other dimension longer than 1 raises
        `ValueError`: use `over_cells` for those.
    tail
        The probability that is left outside the range, on each side.
    """
    (dim,) = (dim for dim, size in values.sizes.items() if size > 1 or dim == _sample_dim(values))
    return (over_resamples if dim == "resample" else over_replicates)(values, tail)


def over_cells(*arrays: xr.DataArray, label: str | None = None) -> Estimate:
    """Estimate the mean over all cells, for a statement about every lead, size, user or site.

    The mean is taken within each replicate or resample, so its range allows for cells that vary
    together. Each cell also gets its own range, widened for the number of cells (Bonferroni), from
    which `Claims` names the exceptions. Cells that have no value are left out.

    Parameters
    ----------
    *arrays
        Arrays along `resample` or `replicate`, of one length and in the same units. Every point of
        their other dimensions is a cell.
    label
        A format string over the coordinates that names a cell, such as ``"K = {size}"``. By default
        a cell is named by its dimensions, as in "winter, lead 4". It must hold no semicolon.
    """
    dim = _sample_dim(arrays[0])
    estimator = over_resamples if dim == "resample" else over_replicates
    table = np.concatenate([_cell_rows(array, dim) for array in arrays])
    labels = np.array([text for array in arrays for text in _label_cells(array, dim, label)])
    known = ~np.isnan(table[:, 0]) if dim == "resample" else ~np.isnan(table).all(axis=1)
    if not known.any():
        return Estimate(np.nan, np.nan, np.nan)
    table = table[known]
    cells = [estimator(row, _TAIL / len(table)) for row in table]
    # Averaging departures keeps a gap in a large cell from passing for a fall of the mean.
    centres = np.array([cell.value for cell in cells])
    departures = np.ma.masked_invalid(table - centres[:, None]).mean(axis=0).filled(np.nan)
    mean = estimator(centres.mean() + departures)
    return replace(mean, cells=tuple(zip(labels[known].tolist(), cells, strict=True)))


def least(values: xr.DataArray) -> Estimate:
    """Estimate the smallest of the cells' means.

    The range lies above a bound only if that of every cell does. One cell is enough to put it
    below, so the upper end is widened for the number of cells (Bonferroni). To judge a statement
    about all cells, use `over_cells`.

    Parameters
    ----------
    values
        An array along `resample` or `replicate`. Every point of its other dimensions is a cell.
    """
    dim = _sample_dim(values)
    table = _cell_rows(values, dim)
    if not len(table):
        return Estimate(np.nan, np.nan, np.nan)
    estimator = over_resamples if dim == "resample" else over_replicates
    means = [estimator(row).of_mean() for row in table]
    highs = [estimator(row, _TAIL / len(table)).of_mean().high for row in table]
    # A mean that is not known might be the least, which leaves the low end open.
    low = np.min([mean.low for mean in means])
    value, high = np.fmin.reduce([[mean.value for mean in means], highs], axis=1).tolist()
    replicates = next((mean.replicates for mean in means if mean.value == value), ())
    return Estimate(value, float(low), high, replicates=replicates)


def greatest(values: xr.DataArray) -> Estimate:
    """Estimate the largest of the cells' means, as `least` does the smallest."""
    opposite = least(-values)
    replicates = tuple(-value for value in opposite.replicates)
    return Estimate(-opposite.value, -opposite.high, -opposite.low, replicates=replicates)


def furthest(values: xr.DataArray, ideal: float = 0) -> Estimate:
    """Estimate the largest distance of any cell's mean from `ideal`, on either side."""
    return greatest(xr.concat([values - ideal, ideal - values], "side"))


def spanning(usual: Estimate, *others: Estimate) -> Estimate:
    """Return the value of `usual`, with a range that holds the ranges of all the means given."""
    means = [one.of_mean() for one in (usual, *others)]
    lows, highs = np.transpose([(one.low, one.high) for one in means])
    return Estimate(usual.value, float(lows.min()), float(highs.max()))


def _sample_dim(values: xr.DataArray) -> str:
    return "resample" if "resample" in values.dims else "replicate"


def _cell_rows(values: xr.DataArray, dim: str) -> np.ndarray:
    """Return the values with the shape (cells, replicates or resamples)."""
    return values.transpose(..., dim).to_numpy().astype(float).reshape(-1, values.sizes[dim])


def _label_cells(values: xr.DataArray, dim: str, label: str | None) -> Iterator[str]:
    """Yield a label for each cell, in the order of `_cell_rows`."""
    grid = values.isel({dim: 0}, drop=True)
    coordinates = {
        str(name): grid[name].variable.set_dims(dict(grid.sizes)).to_numpy().ravel().tolist()
        for name in {*grid.dims, *grid.coords}
    }
    for index in range(grid.size):
        cell = {name: column[index] for name, column in coordinates.items()}
        if label is None:
            yield ", ".join(_format_coordinate(str(name), cell[str(name)]) for name in grid.dims)
        else:
            yield label.format(**cell)


def _format_coordinate(name: str, value: Any) -> str:
    return f"{name.replace('_', ' ')} {value:g}" if isinstance(value, int | float) else str(value)
