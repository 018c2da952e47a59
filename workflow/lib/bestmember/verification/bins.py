"""Bins with edges at the multiples of a width, closed on the left, that cover every value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bestmember.errors import InputError

MAX_BINS = 5000
# 0.3 / 0.1 is just under 3, and float32 misses most decimals by up to 6e-8 of their size. A value
# that close to an edge was meant to be on it.
EDGE_TOLERANCE = 1e-7


def bin_number(values: np.ndarray | float, width: float) -> np.ndarray:
    """The whole number n with `n * width <= value < (n + 1) * width`; NaN stays NaN."""
    position = np.asarray(values, dtype=np.float64) * (1 / width)
    return np.floor(position + EDGE_TOLERANCE * np.abs(position))


def just_below(thresholds: np.ndarray) -> np.ndarray:
    """The least values that count as being on these edges or thresholds."""
    return thresholds - EDGE_TOLERANCE * np.abs(thresholds)


def just_above(thresholds: np.ndarray) -> np.ndarray:
    """The least values that count as being above these thresholds."""
    return np.nextafter(-just_below(-thresholds), np.inf)


def check_width(width: float) -> None:
    """Raise `InputError` unless this can be the width of a bin."""
    if not (np.isfinite(width) and width > 0):
        raise InputError(f"The bin width must be a positive number, not {width}.")


@dataclass(frozen=True)
class Bins:
    """The `count` bins from number `first` on. Those beyond exist too, with no probability.

    `first` may be an array, with a number for each point or forecast.
    """

    width: float
    first: float | np.ndarray
    count: int

    @classmethod
    def covering(cls, lowest: ArrayLike, highest: ArrayLike, width: float) -> "Bins":
        """The fewest bins that hold both values at each point; any will do where they are NaN."""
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
        return self.width * np.add.outer(self.first, np.arange(self.count + 1))

    def index(self, values: np.ndarray) -> np.ndarray:
        """Each value's bin, counted from the first, as a float so that NaN survives."""
        return bin_number(values, self.width) - self.first
