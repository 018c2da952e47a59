"""The moments and tail probabilities of dressed forecasts, pooled over all test cases.

Fortin and Favre compare the distribution of all dressed members with that of all observations. The
functions here take a `Resampled` mixture for one lead, with no missing members.
"""

from math import comb

import numpy as np

from bestmember.chain.predict import split_by_start
from bestmember.dressing.mixtures import Mixture, Resampled

#: The orders of the moments.
POWERS = np.arange(5)


def compute_moments(mixture: Mixture) -> np.ndarray:
    """Return the exact moments about zero, of order 0 to 4, of all the dressed members.

    A dressed member is a centre c plus an independent error e, so that its moment of order p is
    the sum over j of C(p, j) E[c^(p − j)] E[e^j]. These are averaged with the members' weights.
    """
    centres, weights, errors, pools = _unpack(mixture)
    of_centre, of_error = _average_powers(centres, 0), _average_powers(errors, 1)[:, pools]
    terms = [
        sum(comb(p, j) * of_centre[p - j] * of_error[j] for j in range(p + 1)) for p in range(5)
    ]
    return np.average(terms, axis=1, weights=weights)


def sample_moments(mixture: Mixture, size: int, rng: np.random.Generator) -> np.ndarray:
    """Return the moments about zero, of order 0 to 4, of `size` draws from each forecast."""
    sums = np.zeros(len(POWERS))
    # Small chunks stay in the processor's cache.
    for _, part in split_by_start(mixture, 2 * size):
        x = part.sample(size, rng).ravel()
        square = x * x
        sums += (
            x.size,
            x.sum(),
            square.sum(),
            np.einsum("i,i", square, x),
            np.einsum("i,i", square, square),
        )
    return sums / sums[0]


def variance_and_kurtosis(moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Convert moments about zero, of order 0 to 4 along the first axis, to variance and kurtosis.

    The kurtosis is the fourth central moment over the squared variance, and is 3 for a normal.
    """
    _, first, second, third, fourth = moments
    variance = second - first**2
    central_fourth = fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4
    return variance, central_fourth / variance**2


def compute_tail_probabilities(mixture: Mixture, thresholds: np.ndarray) -> np.ndarray:
    """Return the exact probability that a dressed member's magnitude exceeds each threshold."""
    centres, weights, errors, pools = _unpack(mixture)
    if len(errors) == 1 and np.ptp(weights) == 0:  # members that are dressed alike are sorted once
        centres, weights, pools = centres.reshape(-1, 1), weights[:1], pools[:1]
    shares = []
    for ordered, pool in zip(np.sort(centres.T), pools, strict=True):
        own = np.sort(errors[pool][~np.isnan(errors[pool])])[::-1]
        below_upper = np.searchsorted(ordered, thresholds[:, None] - own, "right").mean(1)
        below_lower = np.searchsorted(ordered, -thresholds[:, None] - own, "left").mean(1)
        shares.append(1 - (below_upper - below_lower) / len(ordered))
    return np.average(shares, axis=0, weights=weights)


def _unpack(mixture: Mixture) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return centres (case, member), weights (member), errors (pool, entry) and pools (member)."""
    assert isinstance(mixture, Resampled) and len(mixture.weights) == len(mixture.pool) == 1
    centres = mixture.centres[..., 0]
    weights, pools = (
        np.broadcast_to(a.ravel(), centres.shape[1]) for a in (mixture.weights, mixture.pool)
    )
    return centres, weights, mixture.errors.errors[:, 0], pools.astype(int)


def _average_powers(values: np.ndarray, axis: int) -> np.ndarray:
    present = ~np.isnan(values)
    power, values, sums = present.astype(float), np.where(present, values, 0), []
    for _ in POWERS:
        sums.append(power.sum(axis))
        power *= values
    return np.array(sums) / sums[0]
