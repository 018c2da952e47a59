"""The chance of identifying the true best member (Roulston and Smith 2003, appendix)."""

import numpy as np
from numpy.typing import ArrayLike


def posterior(members: ArrayLike, observed: ArrayLike, sigma: ArrayLike) -> np.ndarray:
    """Eq. A2: the probability that each of `members(..., N, m)` has the right dynamical part."""
    misses = (np.asarray(observed)[..., None, :] - np.asarray(members)) / np.asarray(sigma)
    exponent = -0.5 * (misses**2).sum(-1)
    likelihood = np.exp(exponent - exponent.max(-1, keepdims=True))
    return likelihood / likelihood.sum(-1, keepdims=True)


def approximate_chance(size: ArrayLike, dimensions: ArrayLike, ratio: ArrayLike) -> np.ndarray:
    """Eq. A5, for N = `size`, m = `dimensions` and Omega / sigma = `ratio`."""
    return 1 / (1 + np.multiply(size, np.exp(-np.multiply(dimensions, np.square(ratio)) / 2)))


def simulated_chance(
    size: int, dimensions: int, ratio: float, trials: int, rng: np.random.Generator
) -> tuple[float, float]:
    """How often the nearest member is the true one, and eq. A2's mean probability for the true one.

    Members are normal with deviation Omega, and the verification is the first plus an error of
    deviation sigma (eq. A1).
    """
    members = ratio * rng.standard_normal((trials, size, dimensions))
    observed = members[:, 0] + rng.standard_normal((trials, dimensions))
    probability = posterior(members, observed, 1.0)
    return float(np.mean(probability.argmax(1) == 0)), float(probability[:, 0].mean())
