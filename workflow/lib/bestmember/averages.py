"""Averages that skip missing values, and are NaN without a warning where all are missing."""

import numpy as np

Axes = int | tuple[int, ...] | None


def mean(values: np.ndarray, axis: Axes = None) -> np.ndarray:
    """The mean of the values that are present."""
    present = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.sum(values, axis, where=present) / present.sum(axis)


def variance(values: np.ndarray, axis: int, *, ddof: int = 1) -> np.ndarray:
    """The variance of the values that are present; NaN where there are `ddof` or fewer."""
    present = ~np.isnan(values)
    squares = np.sum((values - np.expand_dims(mean(values, axis), axis)) ** 2, axis, where=present)
    degrees = present.sum(axis) - ddof
    return np.where(degrees > 0, squares / np.maximum(degrees, 1), np.nan)
