"""Proper scores of probability forecasts, on plain arrays.

A score is *proper* if a forecaster does best, on average, by stating what they truly believe. Each
function scores every case on its own. Lower is better, and a missing case gives NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from bestmember.util.threads import share_rows
from bestmember.verification.bins import EDGE_TOLERANCE

# Ensembles are sorted in batches of this many values, which fit in the processor's cache.
_SORT_VALUES = 2**16


def verifying_probability(probabilities: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """Return the probability that each forecast gave to the bin in which the observation fell.

    Parameters
    ----------
    probabilities
        The forecast probabilities, of shape `(..., bin)`.
    outcome
        The index of the observed bin, of shape `(...)`. An index beyond either end gives 0, and NaN
        gives NaN.
    """
    p, outcome = np.asarray(probabilities, dtype=float), np.asarray(outcome, dtype=float)
    nearest = np.clip(np.nan_to_num(outcome), 0, p.shape[-1] - 1)
    given = np.take_along_axis(p, nearest.astype(np.intp)[..., None], -1)[..., 0]
    return np.where(np.isnan(outcome), np.nan, given * (nearest == outcome))


def ignorance(probabilities: ArrayLike, outcome: ArrayLike, *, floor: float = 0.0) -> np.ndarray:
    """Compute the ignorance, or logarithmic score, in bits.

        IGN = -log2(p),  where p is the probability that was given to the observed bin

    Parameters
    ----------
    probabilities
        The forecast probabilities, of shape `(..., bin)`.
    outcome
        The index of the observed bin, counted from 0, of shape `(...)`. An index beyond either end
        stands for a bin that had no probability.
    floor
        The least value of p. Without a floor, an outcome that had no probability scores infinity.

    Returns
    -------
    The scores, of shape `(...)`.

    References
    ----------
    Roulston and Smith (2003), eq. 5.

    Examples
    --------
    >>> float(ignorance([0.25, 0.75], 0))
    2.0
    """
    return bits(verifying_probability(probabilities, outcome), floor)


def bits(probability: np.ndarray, floor: float) -> np.ndarray:
    """Convert the probability that was given to the outcome into the ignorance, `-log2(p)`.

    Parameters
    ----------
    probability
        The probabilities p, of any shape.
    floor
        The least value of p. Smaller probabilities are raised to it.
    """
    with np.errstate(divide="ignore"):
        return 0.0 - np.log2(np.maximum(probability, floor))


def quadratic(probabilities: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """Compute the quadratic score, which is the Brier score for several categories.

        QS = sum over bins k of (p_k - o_k)^2,  where o_k is 1 for the observed bin and 0 otherwise

    Parameters
    ----------
    probabilities
        The forecast probabilities, of shape `(..., bin)`.
    outcome
        The index of the observed bin, counted from 0, of shape `(...)`. An index beyond either end
        stands for a bin that had no probability.

    Returns
    -------
    The scores, from 0 to 2, of shape `(...)`.

    References
    ----------
    Roulston and Smith (2003), eq. 6. They call it the ranked probability score, a name that usually
    means the cumulative score of `rps`.

    Examples
    --------
    >>> float(quadratic([0.25, 0.75], 0))
    1.125
    """
    p = np.asarray(probabilities, dtype=float)
    return np.einsum("...b,...b", p, p) - 2 * verifying_probability(p, outcome) + 1


def rps(probabilities: ArrayLike, outcome: ArrayLike) -> np.ndarray:
    """Compute the ranked probability score, which penalises a far miss more than a near one.

        RPS = sum over bins k of (P_k - O_k)^2

    P_k is the forecast probability of bin k or a lower one. O_k is 1 if the observation fell in one
    of those, and 0 otherwise. The sum is not divided by the number of bins.

    Parameters
    ----------
    probabilities
        The forecast probabilities, of shape `(..., bin)`.
    outcome
        The index of the observed bin, counted from 0, of shape `(...)`. An index beyond either end
        stands for a bin that had no probability.

    Returns
    -------
    The scores, of shape `(...)`.

    References
    ----------
    Epstein (1969), Journal of Applied Meteorology 8, 985-987.

    Examples
    --------
    >>> float(rps([0.25, 0.75], 0))
    0.5625
    """
    p, outcome = np.asarray(probabilities, dtype=float), np.asarray(outcome, dtype=float)
    bins = p.shape[-1]
    miss = np.cumsum(p, -1)
    miss -= np.arange(bins) >= outcome[..., None]
    # If the outcome lies outside the forecast's bins, each bin on the way to it adds 1.
    beyond = np.maximum(-outcome, 0) + np.maximum(outcome - bins, 0)
    return np.einsum("...b,...b", miss, miss) + beyond


def crps(members: ArrayLike, observed: ArrayLike) -> np.ndarray:
    """Compute the continuous ranked probability score (CRPS) of ensembles.

        CRPS = mean of |x_i - y|  -  (1/2) * mean of |x_i - x_j|

    Here y is the observation, and i and j each run over all members. This is the score of the
    ensemble as it stands, with no "fair" correction for its size. For one member it is the absolute
    error.

    Parameters
    ----------
    members
        The ensembles, of shape `(..., member)`. Missing members are not counted.
    observed
        The observations, of shape `(...)`.

    Returns
    -------
    The scores, of shape `(...)`, in the units of the values.

    References
    ----------
    Gneiting and Raftery (2007), Journal of the American Statistical Association 102, 359-378.

    Examples
    --------
    >>> float(crps([1.0, 3.0], 2.0))
    0.5
    """
    return ensemble_scores(members, observed)["crps"]


def ensemble_scores(
    members: ArrayLike, observed: ArrayLike, bin_width: float | None = None
) -> dict[str, np.ndarray]:
    """Compute the CRPS and the binned scores of ensembles, sorting each ensemble only once.

    Parameters
    ----------
    members
        The ensembles, of shape `(..., member)`. Missing members are not counted.
    observed
        The observations, of shape `(...)`.
    bin_width
        The width of the bins. A bin's probability is the share of members in it.

    Returns
    -------
    Arrays of shape `(...)` by name: always `crps`, and with a bin width also `quadratic`, `rps` and
    `verifying`, the probability of the observed bin.
    """
    from bestmember.verification._sorted_kernels import bins_of_sorted, crps_of_sorted

    members = np.asarray(members)
    shape = np.broadcast_shapes(members.shape[:-1], np.shape(observed))
    size = members.shape[-1]
    ensembles = np.broadcast_to(members, (*shape, size)).reshape(-1, size)
    targets = np.broadcast_to(observed, shape).astype(np.float64).ravel()
    scores, binned = np.empty(len(targets)), np.empty((len(targets), 3 if bin_width else 0))
    batch = max(1, _SORT_VALUES // size)

    def score_rows(rows: slice) -> None:
        buffer = np.empty((min(batch, rows.stop - rows.start), size))
        for start in range(rows.start, rows.stop, batch):
            part = slice(start, min(start + batch, rows.stop))
            ordered = buffer[: part.stop - start]
            ordered[:] = ensembles[part]
            if not (_is_sorted(ordered[:1]) and _is_sorted(ordered)):
                ordered.sort()  # NumPy's vectorised sort is several times as fast as numba's
            crps_of_sorted(ordered, targets[part], scores[part])
            if bin_width:
                bins_of_sorted(ordered, targets[part], 1 / bin_width, EDGE_TOLERANCE, binned[part])

    share_rows(score_rows, len(targets), least=batch)
    binned_by_name = dict(zip(("verifying", "quadratic", "rps"), binned.T, strict=False))
    return {
        name: values.reshape(shape) for name, values in {**binned_by_name, "crps": scores}.items()
    }


def _is_sorted(rows: np.ndarray) -> bool:
    return bool((rows[:, :-1] <= rows[:, 1:]).all())


def gambling_return(ignorance_gain: ArrayLike) -> np.ndarray:
    """Convert a gain in ignorance into a gambler's expected return on each bet, in per cent.

        return = 100 * (2^gain - 1)

    The gambler spreads all their money in proportion to the better forecast, at fair odds set by
    the worse one.

    Parameters
    ----------
    ignorance_gain
        How many bits lower the gambler's mean ignorance is, as a number or an array.

    References
    ----------
    Roulston and Smith (2003), eq. 7.

    Examples
    --------
    >>> float(gambling_return(1.0))
    100.0
    """
    return 100 * (np.exp2(ignorance_gain) - 1)
