"""Proper scores of whole trajectories: `members(..., member, point)`, `observed(..., point)`.

A member with a gap is not counted. A verification with a gap gives NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from bestmember.util import averages


def energy_score(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """`E|X - y| - E|X - X'| / 2` with the Euclidean norm (Gneiting and Raftery 2007).

    >>> float(energy_score([[0.0, 0.0], [6.0, 8.0]], [3.0, 4.0]))
    2.5
    """
    from bestmember.verification._distance_kernel import summed_distances

    members, observed = np.asarray(members, dtype=float), np.asarray(observed, dtype=float)
    misses = np.linalg.norm(members - observed[..., None, :], axis=-1)
    whole, sums = ~np.isnan(misses), np.empty(misses.shape[:-1])
    cases = np.broadcast_to(members, (*whole.shape, members.shape[-1])).reshape(
        -1, *members.shape[-2:]
    )
    summed_distances(cases.copy(), whole.reshape(len(cases), -1).copy(), sums.reshape(-1))
    return averages.mean(misses, -1) - sums / np.maximum(whole.sum(-1), 1) ** 2


def variogram_score(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """The variogram score of order 0.5, over all ordered pairs (Scheuerer and Hamill 2015).

    >>> float(variogram_score([[0.0, 1.0]], [0.0, 4.0]))
    2.0
    """
    members, observed = np.asarray(members, dtype=float), np.asarray(observed, dtype=float)
    whole = ~np.isnan(members).any(-1, keepdims=True)
    by_point = np.moveaxis(np.where(whole, members, np.nan), -1, 0).copy()
    scores = 0 * averages.mean(by_point[0], -1) * observed.sum(-1)
    for i, j in zip(*np.triu_indices(len(by_point), 1), strict=True):
        expected = averages.mean(np.sqrt(np.abs(by_point[i] - by_point[j])), -1)
        scores += 2 * (np.sqrt(np.abs(observed[..., i] - observed[..., j])) - expected) ** 2
    return scores
