"""Proper scores of whole trajectories: `members(..., member, point)`, `observed(..., point)`.

A member with a gap is not counted. A verification with a gap gives NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from bestmember import averages


def energy_score(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """`E|X - y| - E|X - X'| / 2` with the Euclidean norm (Gneiting and Raftery 2007).

    >>> float(energy_score([[0.0, 0.0], [6.0, 8.0]], [3.0, 4.0]))
    2.5
    """
    from scipy.spatial.distance import pdist

    members, observed = np.asarray(members, dtype=float), np.asarray(observed, dtype=float)
    misses = np.linalg.norm(members - observed[..., None, :], axis=-1)
    scores = np.array(averages.mean(misses, -1))
    for case in np.ndindex(scores.shape):
        whole = members[case][~np.isnan(misses[case])]
        if len(whole):
            scores[case] -= pdist(whole).sum() / len(whole) ** 2
    return scores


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
