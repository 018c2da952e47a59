"""Averages that skip missing values, and are NaN without a warning where all are missing."""

import numpy as np

Axes = int | tuple[int, ...] | None


def mean(values: np.ndarray, axis: Axes = None) -> np.ndarray:
    """The mean of the values that are present."""
    with np.errstate(invalid="ignore"):
        total = np.sum(values, axis)
        if total.size and not np.isnan(total).any():
            return total / np.int64(np.size(values) // total.size)
        present = ~np.isnan(values)
        return np.sum(values, axis, where=present) / present.sum(axis)


def variance(values: np.ndarray, axis: int, *, ddof: int = 1) -> np.ndarray:
    """The variance of the values that are present; NaN where there are `ddof` or fewer."""
    squares = values - np.expand_dims(mean(values, axis), axis)
    squares *= squares
    total, degrees = squares.sum(axis), np.int64(values.shape[axis] - ddof)
    if np.isnan(total).any():
        present = ~np.isnan(values)
        total, degrees = np.sum(squares, axis, where=present), present.sum(axis) - ddof
    return np.where(degrees > 0, total / np.maximum(degrees, 1), np.nan)
