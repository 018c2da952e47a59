"""How far an ensemble's distribution is from the true one (Smith and Gilmour's section 4)."""

import numpy as np

from bestmember.dynamics.system import States
from bestmember.errors import InputError


def distribution_error(ensemble: States, reference: States, *, fair: bool = False) -> States:
    """The integrated squared difference between two distribution functions (Cramér's distance).

    Members lie along the last axis. `reference` is an independent sample of the true distribution;
    its own sampling noise is subtracted, so a single value can be negative. The expected value is
    the CRPS that the ensemble loses to the true distribution, which for N members drawn from that
    distribution falls as 1/N: such an ensemble is accountable. `fair` subtracts the ensemble's
    sampling uncertainty too, and leaves the error of the population that it was drawn from.
    """
    n, m = ensemble.shape[-1], reference.shape[-1]
    if m < 2 or n < 1 + fair:
        raise InputError("The reference, and a fair ensemble, need at least two members.")
    own, true = _sum_of_gaps(ensemble), _sum_of_gaps(reference)
    between = _sum_of_gaps(np.concatenate([ensemble, reference], axis=-1)) - own - true
    return between / (n * m) - own / (n * (n - fair)) - true / (m * (m - 1))


def single_member_error(reference: States) -> States:
    """The expected `distribution_error` of one draw from the true distribution: `E|X - X'| / 2`."""
    return _sum_of_gaps(reference) / (reference.shape[-1] * (reference.shape[-1] - 1))


def spread(ensemble: States) -> States:
    """The root of the total variance of `(..., member, time, dimension)`, at each time."""
    return np.sqrt(ensemble.var(axis=-3, ddof=1).sum(axis=-1))


def _sum_of_gaps(values: States) -> States:
    """The sum of |a - b| over all unordered pairs, from the order statistics."""
    count = values.shape[-1]
    return (np.sort(values, axis=-1) * (2 * np.arange(count) - count + 1)).sum(axis=-1)
