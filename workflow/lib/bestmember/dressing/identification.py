"""Compute the chance of identifying the true best member (Roulston and Smith 2003, appendix).

An ensemble has N members in m dimensions, with the spread Omega. The verification is one of them,
the true best member, plus a normal error of standard deviation sigma.
"""

import numpy as np
from numpy.typing import ArrayLike


def posterior(members: ArrayLike, observed: ArrayLike, sigma: ArrayLike) -> np.ndarray:
    """Compute the probability that each member is the true best one, given the verification.

    This is eq. A2 of Roulston and Smith (2003): it is proportional to exp(−Σₖ (yₖ − xₖ)² / 2σₖ²).
    `members` is `(..., member, dimension)`, `observed` is `(..., dimension)`, `sigma` is the
    standard deviation of the error, and the result is `(..., member)`.
    """
    misses = (np.asarray(observed)[..., None, :] - np.asarray(members)) / np.asarray(sigma)
    exponent = -0.5 * (misses**2).sum(-1)
    likelihood = np.exp(exponent - exponent.max(-1, keepdims=True))
    return likelihood / likelihood.sum(-1, keepdims=True)


def approximate_chance(size: ArrayLike, dimensions: ArrayLike, ratio: ArrayLike) -> np.ndarray:
    """Approximate the chance of identifying the true best member of an ensemble.

    This is eq. A5 of Roulston and Smith (2003): 1 / (1 + N exp(−m r² / 2)).

    Parameters
    ----------
    size, dimensions, ratio
        N members, m dimensions, and r, the ensemble's spread over the error's standard deviation.
        They are broadcast against each other.
    """
    return 1 / (1 + np.multiply(size, np.exp(-np.multiply(dimensions, np.square(ratio)) / 2)))


def simulated_chance(
    size: int, dimensions: int, ratio: float, trials: int, rng: np.random.Generator
) -> tuple[float, float]:
    """Estimate by simulation the chance of identifying the true best member.

    Members are drawn from a normal distribution, and the verification is the first of them plus a
    normal error, as in eq. A1 of Roulston and Smith (2003).

    Parameters
    ----------
    size, dimensions
        The number of members, and of dimensions in which they are compared.
    ratio
        The ensemble's spread over the error's standard deviation.
    trials, rng
        The number of ensembles to draw, and the generator that draws them.

    Returns
    -------
    How often the nearest member is the true one, and the true one's mean `posterior` probability.
    """
    members = ratio * rng.standard_normal((trials, size, dimensions))
    observed = members[:, 0] + rng.standard_normal((trials, dimensions))
    probability = posterior(members, observed, 1.0)
    return float(np.mean(probability.argmax(1) == 0)), float(probability[:, 0].mean())
