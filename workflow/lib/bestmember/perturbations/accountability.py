"""The distance of an ensemble's distribution from the true one (Smith and Gilmour, section 4).

An ensemble is *accountable* if its only error comes from having finitely many members.
"""

import numpy as np

from bestmember.dynamics.system import States
from bestmember.errors import InputError


def distribution_error(ensemble: States, reference: States, *, fair: bool = False) -> States:
    """Estimate the Cramér distance between an ensemble and the true distribution.

    The distance is the integral of (F - G)² for distribution functions F and G, which equals

        E|X - Y| - E|X - X'| / 2 - E|Y - Y'| / 2,

    where X and X' are members and Y and Y' are draws from the true distribution. Its expected value
    is the CRPS that the ensemble loses to the true distribution. For N members of an accountable
    ensemble it falls as 1/N.

    Parameters
    ----------
    ensemble
        The members' values, `(..., member)`.
    reference
        An independent sample of the true distribution, `(..., draw)`. Its own sampling noise is
        subtracted, so a single result can be negative.
    fair
        Subtract the ensemble's sampling noise too, which leaves the distance of the population from
        which the members were drawn.

    Returns
    -------
    ndarray
        The distances, `(...)`, in the units of the values.

    Raises
    ------
    InputError
        If the reference, or with `fair` the ensemble, has fewer than two members.
    """
    n, m = ensemble.shape[-1], reference.shape[-1]
    if m < 2 or n < (2 if fair else 1):
        raise InputError("The reference, and a fair ensemble, need at least two members.")
    own, true = _sum_of_gaps(ensemble), _sum_of_gaps(reference)
    between = _sum_of_gaps(np.concatenate([ensemble, reference], axis=-1)) - own - true
    own_pairs = n * (n - 1) if fair else n * n
    return between / (n * m) - own / own_pairs - true / (m * (m - 1))


def single_member_error(reference: States) -> States:
    """Estimate the Cramér distance of a single true draw from the true distribution.

    This is E|Y - Y'| / 2, the expected `distribution_error` of a perfect ensemble of one member.

    Parameters
    ----------
    reference
        A sample of the true distribution, `(..., draw)`. The result has the shape `(...)`.
    """
    return _sum_of_gaps(reference) / (reference.shape[-1] * (reference.shape[-1] - 1))


def spread(ensemble: States) -> States:
    """Compute an ensemble's spread: the square root of its variance, summed over variables.

    Parameters
    ----------
    ensemble
        The members' trajectories, `(..., member, time, dimension)`. The result is `(..., time)`.
    """
    return np.sqrt(ensemble.var(axis=-3, ddof=1).sum(axis=-1))


def _sum_of_gaps(values: States) -> States:
    """Sum |a - b| over all unordered pairs along the last axis, by sorting the values."""
    count = values.shape[-1]
    return (np.sort(values, axis=-1) * (2 * np.arange(count) - count + 1)).sum(axis=-1)
