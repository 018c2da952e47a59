"""Proper scores of forecasts of several values at once, such as one station's values at all leads.

Unlike the scores of single values, these also judge how the values vary together. Lower is better.
"""

import numpy as np
from numpy.typing import ArrayLike

from bestmember.util import averages
from bestmember.util.missing import mask_missing


def energy_score(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """Compute the energy score, which extends the CRPS to ensembles of vectors.

        ES = mean of |x_i - y|  -  (1/2) * mean of |x_i - x_j|

    Here |.| is the Euclidean norm, y the observation, and i and j each run over all members.

    Parameters
    ----------
    members
        The ensembles, of shape `(..., member, point)`. A member with any NaN is not counted.
    observed
        The observations, of shape `(..., point)`. An observation with any NaN gives NaN.

    Returns
    -------
    The scores, of shape `(...)`, in the units of the values.

    References
    ----------
    Gneiting and Raftery (2007), Journal of the American Statistical Association 102, 359-378.

    Examples
    --------
    >>> float(energy_score([[0.0, 0.0], [6.0, 8.0]], [3.0, 4.0]))
    2.5
    """
    from bestmember.verification._distance_kernel import summed_distances

    members, observed = np.asarray(members, dtype=float), np.asarray(observed, dtype=float)
    distances = np.linalg.norm(members - observed[..., None, :], axis=-1)
    complete, sums = ~np.isnan(distances), np.empty(distances.shape[:-1])
    cases = np.broadcast_to(members, (*complete.shape, members.shape[-1])).reshape(
        -1, *members.shape[-2:]
    )
    summed_distances(cases.copy(), complete.reshape(len(cases), -1).copy(), sums.reshape(-1))
    return averages.mean(distances, -1) - sums / np.maximum(complete.sum(-1), 1) ** 2


def variogram_score(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """Compute the variogram score of order 0.5, which judges the differences between points.

        VS = sum over i and j of (|y_i - y_j|^0.5 - mean over members of |x_i - x_j|^0.5)^2

    Here y is the observation, and i and j each run over all points, so every pair counts twice.

    Parameters
    ----------
    members
        The ensembles, of shape `(..., member, point)`. A member with any NaN is not counted.
    observed
        The observations, of shape `(..., point)`. An observation with any NaN gives NaN.

    Returns
    -------
    The scores, of shape `(...)`.

    References
    ----------
    Scheuerer and Hamill (2015), Monthly Weather Review 143, 1321-1334.

    Examples
    --------
    >>> float(variogram_score([[0.0, 1.0]], [0.0, 4.0]))
    2.0
    """
    members, observed = np.asarray(members, dtype=float), np.asarray(observed, dtype=float)
    complete = ~np.isnan(members).any(-1, keepdims=True)
    by_point = np.moveaxis(np.where(complete, members, np.nan), -1, 0).copy()
    # Start from zero, or from NaN for a case with no complete member or no complete observation.
    scores = mask_missing(0.0, averages.mean(by_point[0], -1) + observed.sum(-1))
    for i, j in zip(*np.triu_indices(len(by_point), 1), strict=True):
        expected = averages.mean(np.sqrt(np.abs(by_point[i] - by_point[j])), -1)
        scores += 2 * (np.sqrt(np.abs(observed[..., i] - observed[..., j])) - expected) ** 2
    return scores
