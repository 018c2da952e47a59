"""Averages that skip missing values.

Unlike NumPy's `nanmean` and `nanvar`, they give NaN without a warning where all values are missing,
and make no extra pass over an array that has no gaps.
"""

import numpy as np

Axes = int | tuple[int, ...] | None


def mean(values: np.ndarray, axis: Axes = None) -> np.ndarray:
    """Average the values that are not NaN, giving NaN where there are none.

    Parameters
    ----------
    values
        An array of any shape.
    axis
        The axis or axes to average over; by default all.
    """
    with np.errstate(invalid="ignore"):
        total = np.sum(values, axis)
        if total.size and not np.isnan(total).any():
            return total / np.int64(np.size(values) // total.size)
        present = ~np.isnan(values)
        return np.sum(values, axis, where=present) / present.sum(axis)


def variance(values: np.ndarray, axis: int, *, ddof: int = 1) -> np.ndarray:
    """Compute the variance of the values that are not NaN.

    Parameters
    ----------
    values
        An array of any shape.
    axis
        The axis along which the values vary. The result lacks it.
    ddof
        The sum of squares of n values is divided by `n - ddof`. Where that is not positive, the
        result is NaN.
    """
    squares = values - np.expand_dims(mean(values, axis), axis)
    squares *= squares
    total, degrees = squares.sum(axis), np.int64(values.shape[axis] - ddof)
    if np.isnan(total).any():
        present = ~np.isnan(values)
        total, degrees = np.sum(squares, axis, where=present), present.sum(axis) - ddof
    return np.where(degrees > 0, total / np.maximum(degrees, 1), np.nan)
