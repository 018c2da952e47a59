"""Measures of calibration: whether forecasts are as uncertain as they claim to be.

Most rest on the probability integral transform (PIT), the probability that a forecast gave to
values below the one that was observed. The PIT of calibrated forecasts is uniform from 0 to 1. If a
forecast gives the observed value itself some probability, as it may for no rain, the PIT is taken
to be spread evenly from P(X < y) to P(X <= y).
"""

import numpy as np
from numpy.typing import ArrayLike

from bestmember.util import averages
from bestmember.util.missing import mask_missing


def pit_histogram(below: ArrayLike, at_or_below: ArrayLike, bins: int = 10) -> np.ndarray:
    """Compute the histogram of the probability integral transform, which is flat if calibrated.

    Parameters
    ----------
    below, at_or_below
        Each forecast's probabilities P(X < y) and P(X <= y) for its observation y, in arrays of one
        shape. Where they differ, the case is spread evenly between them. NaN is skipped.
    bins
        The number of equal bins from 0 to 1.

    Returns
    -------
    The share of all cases in each bin, of shape `(bins,)`.

    Examples
    --------
    >>> pit_histogram([0.1, 0.0], [0.1, 1.0], 2).tolist()
    [0.75, 0.25]
    """
    return np.diff(pit_below(below, at_or_below, np.arange(1, bins) / bins), prepend=0, append=1)


def pit_below(below: ArrayLike, at_or_below: ArrayLike, levels: ArrayLike) -> np.ndarray:
    """Compute the share of cases whose probability integral transform is below each level.

    Parameters
    ----------
    below, at_or_below
        Each forecast's probabilities P(X < y) and P(X <= y) for its observation y, in arrays of one
        shape. Where they differ, the case is spread evenly between them. NaN is skipped.
    levels
        Probabilities, of shape `(level,)`. Calibrated forecasts give these back as the result.
    """
    return averages.mean(_shares_below(np.ravel(below), np.ravel(at_or_below), levels), 0)


def share_covered(below: ArrayLike, at_or_below: ArrayLike, level: float = 0.8) -> np.ndarray:
    """Tell for each case whether the observation lies in the forecast's central interval.

    Parameters
    ----------
    below, at_or_below
        Each forecast's probabilities P(X < y) and P(X <= y) for its observation y, in arrays of one
        shape.
    level
        The probability of the interval: 0.8 means from the 10% to the 90% quantile.

    Returns
    -------
    An array in the shape of `below`: 1 inside the interval, 0 outside and NaN if missing. Where the
    two probabilities differ, the value is the share of the range between them that lies inside.
    """
    return np.diff(_shares_below(below, at_or_below, [(1 - level) / 2, (1 + level) / 2]))[..., 0]


def _shares_below(below: ArrayLike, at_or_below: ArrayLike, levels: ArrayLike) -> np.ndarray:
    low, high = (np.asarray(p, dtype=float)[..., None] for p in (below, at_or_below))
    return np.clip((np.asarray(levels) - low) / np.maximum(high - low, 1e-300), 0, 1)


def coverage(below: ArrayLike, at_or_below: ArrayLike, level: float = 0.8) -> float:
    """Compute how often the observation lies in the forecast's central interval.

    Parameters
    ----------
    below, at_or_below
        Each forecast's probabilities P(X < y) and P(X <= y) for its observation y, in arrays of one
        shape. NaN is skipped.
    level
        The probability of the interval. Calibrated forecasts have this coverage.
    """
    return float(averages.mean(share_covered(np.ravel(below), np.ravel(at_or_below), level)))


def rank_histogram(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """Compute how often the observation takes each rank among an ensemble's members.

    The histogram of a calibrated ensemble is flat, and that of a too narrow one is U-shaped. A tie
    is spread evenly over the ranks that it spans. A case with missing members has fewer ranks, and
    each of those is spread over an equal part of the histogram.

    Parameters
    ----------
    members
        The ensembles, of shape `(..., member)`.
    observed
        The observations, of shape `(...)`.

    Returns
    -------
    The share of all cases at each rank, lowest first, of shape `(member + 1,)`.

    Examples
    --------
    >>> rank_histogram([[0.0, 0.0, 5.0]], [0.0]).round(3).tolist()
    [0.333, 0.333, 0.333, 0.0]
    """
    members, target = np.asarray(members, dtype=float), np.asarray(observed)[..., None]
    present = (~np.isnan(members + target)).sum(-1)
    ranks = np.where(present > 0, present + 1, np.nan)
    below, through = (members < target).sum(-1), (members <= target).sum(-1) + 1
    return pit_histogram(below / ranks, through / ranks, members.shape[-1] + 1)


def spread_and_error(
    members: ArrayLike, observed: ArrayLike, axis: averages.Axes = None
) -> tuple[np.ndarray, np.ndarray]:
    """Compute the ensemble spread and the root-mean-square error of the ensemble mean.

    For n members with the mean m and the sample variance s^2, and the observation y,

        spread = sqrt(mean of s^2 * (n + 1) / n),    error = sqrt(mean of (m - y)^2).

    The factor (n + 1) / n allows for the sampling error of m, so that the two are equal for a
    calibrated ensemble of any size. Both use only the cases that have a forecast and an
    observation.

    Parameters
    ----------
    members
        The ensembles, of shape `(..., member)`. Missing members are not counted.
    observed
        The observations, of shape `(...)`.
    axis
        The axes of `observed` to average over; by default all.
    """
    members = np.asarray(members, dtype=float)
    size = np.maximum((~np.isnan(members)).sum(-1), 1)
    squared = (averages.mean(members, -1) - observed) ** 2
    variance = np.nan_to_num(averages.variance(members, -1)) * (size + 1) / size
    variance = mask_missing(variance, squared)
    return np.sqrt(averages.mean(variance, axis)), np.sqrt(averages.mean(squared, axis))
