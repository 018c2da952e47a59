"""The bins on which continuous forecasts are scored as categories.

Bin n holds the values from `n * width` up to, but not including, `(n + 1) * width`. The number n
may be negative, so every value has a bin.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bestmember.errors import InputError

MAX_BINS = 5000
# A value within this fraction of its own size from an edge counts as lying on the edge. In floats,
# 0.3 / 0.1 is just under 3, and float32 misses most decimals by up to 6e-8 of their size.
EDGE_TOLERANCE = 1e-7


def bin_number(values: np.ndarray | float, width: float) -> np.ndarray:
    """Return the number n of each value's bin, for which `n * width <= value < (n + 1) * width`.

    Parameters
    ----------
    values
        An array of any shape. A value within rounding error of an edge counts as lying on it.
    width
        The width of the bins.

    Returns
    -------
    Whole numbers as floats, in the shape of `values`, with NaN where a value is NaN.
    """
    position = np.asarray(values, dtype=np.float64) * (1 / width)
    return np.floor(position + EDGE_TOLERANCE * np.abs(position))


def just_below(thresholds: np.ndarray) -> np.ndarray:
    """Lower each threshold by the rounding tolerance, to the least value that counts as equal.

    `values < just_below(thresholds)` then tests for "below the threshold", without counting a value
    that is below only through rounding error.
    """
    return thresholds - EDGE_TOLERANCE * np.abs(thresholds)


def just_above(thresholds: np.ndarray) -> np.ndarray:
    """Raise each threshold just past the rounding tolerance, to the least value that is above.

    `values >= just_above(thresholds)` then tests for "above the threshold", without counting a
    value that is above only through rounding error.
    """
    return np.nextafter(-just_below(-thresholds), np.inf)


def check_width(width: float) -> None:
    """Raise `InputError` unless the bin width is a finite, positive number."""
    if not (np.isfinite(width) and width > 0):
        raise InputError(f"The bin width must be a positive number, not {width}.")


@dataclass(frozen=True)
class Bins:
    """A range of consecutive bins of equal width. A forecast gives no probability to any other bin.

    Attributes
    ----------
    width
        The width of each bin. The edges lie at its multiples.
    first
        The number of the lowest bin, whose lower edge is `first * width`. An array gives each point
        or forecast a range of its own.
    count
        The number of bins in each range.
    """

    width: float
    first: float | np.ndarray
    count: int

    @classmethod
    def covering(cls, lowest: ArrayLike, highest: ArrayLike, width: float) -> "Bins":
        """Build the shortest range of bins that reaches from `lowest` to `highest` everywhere.

        Parameters
        ----------
        lowest, highest
            Numbers, or arrays of one shape, which `first` then has too. Where either is NaN, the
            range starts at zero.
        width
            The width of the bins.

        Raises
        ------
        InputError
            If the width is not positive, or more than `MAX_BINS` bins would be needed.
        """
        check_width(width)
        ends = np.where(np.isnan(np.add(lowest, highest)), 0, np.array([lowest, highest]))
        first, last = bin_number(ends, width)
        needed = np.ravel(last - first + 1)
        if not needed.max() <= MAX_BINS:
            low, high = ends.reshape(2, -1)[:, needed.argmax()]
            raise InputError(
                f"Forecasts from {low:g} to {high:g} need {needed.max():.3g} bins of width "
                f"{width:g}; the limit is {MAX_BINS}. Widen the bins, or remove the outliers."
            )
        return cls(width, first, int(needed.max()))

    @property
    def edges(self) -> np.ndarray:
        """The edges of the bins in rising order, of shape `(*first.shape, count + 1)`."""
        return self.width * np.add.outer(self.first, np.arange(self.count + 1))

    def index(self, values: np.ndarray) -> np.ndarray:
        """Return the position of each value's bin in the range, where the lowest bin is 0.

        A value outside the range gets a position below 0, or of `count` or more. The positions are
        floats, so that a missing value stays NaN.
        """
        return bin_number(values, self.width) - self.first
