"""Whether forecasts are as uncertain as they say. Members lie on the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from bestmember.util import averages


def pit_histogram(below: ArrayLike, at_or_below: ArrayLike, bins: int = 10) -> np.ndarray:
    """The share of cases in each bin of the probability integral transform.

    The arguments are each forecast's probability of a value under the verification, and of one
    that is no greater. Where they differ, the case is spread evenly between them.

    >>> pit_histogram([0.1, 0.0], [0.1, 1.0], 2).tolist()
    [0.75, 0.25]
    """
    return np.diff(pit_below(below, at_or_below, np.arange(1, bins) / bins), prepend=0, append=1)


def pit_below(below: ArrayLike, at_or_below: ArrayLike, levels: ArrayLike) -> np.ndarray:
    """The share of cases whose transform is under each of `levels`."""
    return averages.mean(_shares_below(np.ravel(below), np.ravel(at_or_below), levels), 0)


def share_covered(below: ArrayLike, at_or_below: ArrayLike, level: float = 0.8) -> np.ndarray:
    """How much of each case lies in the central interval of this probability."""
    return np.diff(_shares_below(below, at_or_below, [(1 - level) / 2, (1 + level) / 2]))[..., 0]


def _shares_below(below: ArrayLike, at_or_below: ArrayLike, levels: ArrayLike) -> np.ndarray:
    low, high = (np.asarray(p, dtype=float)[..., None] for p in (below, at_or_below))
    return np.clip((np.asarray(levels) - low) / np.maximum(high - low, 1e-300), 0, 1)


def coverage(below: ArrayLike, at_or_below: ArrayLike, level: float = 0.8) -> float:
    """How often the verification lies in the central interval of this probability."""
    return float(averages.mean(share_covered(np.ravel(below), np.ravel(at_or_below), level)))


def rank_histogram(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """The share of cases at each rank, with a tie spread evenly over the ranks that it spans.

    A case with missing members is spread over the ranks that its own rank stands for.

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
    """The spread, and the RMS error of the mean. They are equal for a reliable ensemble.

    The spread includes the factor sqrt((n + 1) / n), for the error in the mean of n members.
    """
    members = np.asarray(members, dtype=float)
    size = np.maximum((~np.isnan(members)).sum(-1), 1)
    squared = (averages.mean(members, -1) - observed) ** 2
    variance = np.nan_to_num(averages.variance(members, -1)) * (size + 1) / size + 0 * squared
    return np.sqrt(averages.mean(variance, axis)), np.sqrt(averages.mean(squared, axis))
