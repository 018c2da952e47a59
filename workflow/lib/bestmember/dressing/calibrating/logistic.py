"""Fit the location (place) and log scale (width) of a censored logistic, at many points at once.

The likelihood is that of Messner et al. (2014). Its tails let an outlier count for little.
"""

from typing import NamedTuple

import numpy as np

from bestmember.dressing.newton import minimise

_MOST_STEPS = 40
_ENOUGH = 0.01  # the fall in a point's whole log likelihood that is not worth another step
_WIDEST = 200.0  # a log width at which nothing overflows


class Outcomes(NamedTuple):
    """Observations `(point, case)`, NaN where missing, and whether each is censored at a bound."""

    value: np.ndarray
    #: -1 where all that is known is that it lay at or under `value`, +1 at or over it, else 0.
    side: np.ndarray


def maximise_likelihood(
    place: np.ndarray,
    width: np.ndarray,
    outcomes: Outcomes,
    *,
    start: np.ndarray,
    prior: np.ndarray,
    precision: np.ndarray,
) -> np.ndarray:
    """Fit a censored logistic regression with a normal prior, separately at each point.

    The outcome has a logistic distribution. Its location is linear in the covariates `place`, and
    the logarithm of its scale in the covariates `width` (Messner et al. 2014).

    Parameters
    ----------
    place, width
        The covariates, each `(point, case, term)`.
    outcomes
        The observations, and which of them are censored.
    start, prior, precision
        The first guess of the coefficients, and the mean and the inverse variance of their prior.

    Returns
    -------
    The coefficients `(point, term)`: those of `place`, and then those of `width`. The last three
    arguments have this shape too.
    """
    present = ~np.isnan(outcomes.value)
    over, under = ((present & (sign * outcomes.side >= 0)).astype(float) for sign in (1, -1))
    data = [place, width, np.nan_to_num(outcomes.value), over, under, prior, precision]
    return minimise(_objective, start, data, enough=_ENOUGH, most_steps=_MOST_STEPS)


def expected_errors(z: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Replace each censored standardised error by the mean of the logistic tail beyond it.

    `z` and `side` are `(point, case)`. `side` is −1 at a lower bound, +1 at an upper one, and else
    0.
    """
    inward = np.clip(-side * z, -30, 30)
    tail = inward - np.log1p(np.exp(inward)) * (1 + np.exp(-inward))
    return np.where(side == 0, z, -side * tail)


def imputed_errors(z: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Replace the censored standardised errors by values spread through the logistic tail.

    Unlike the tail's mean, these have the right distribution. `z` and `side` are `(point, case)`.
    `side` is −1 at a lower bound, +1 at an upper one, and else 0.
    """
    # One level for all points of a case, as a dry spell is dry throughout.
    level = (0.5 + (5**0.5 - 1) / 2 * np.arange(z.shape[1])) % 1
    share = level / (1 + np.exp(np.clip(side * z, -30, 30)))
    return np.where(side == 0, z, side * np.log(1 / share - 1))


def _objective(
    coefficients: np.ndarray, *data: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    place, width, value, over, under, prior, precision = data
    terms = place.shape[2]
    log_width = np.clip((width @ coefficients[:, terms:, None])[..., 0], -_WIDEST, _WIDEST)
    per_width = np.exp(-log_width)
    z = (value - (place @ coefficients[:, :terms, None])[..., 0]) * per_width
    small, tails, exact = np.exp(-np.abs(z)), over + under, over * under
    below = np.where(z > 0, 1, small) / (1 + small)
    loss = tails * (np.maximum(z, 0) + np.log1p(small)) - under * z + exact * log_width
    slope, curvature = tails * below - under, tails * below * (1 - below)
    # The Hessian without the parts that have mean zero and could make it indefinite.
    across = place.swapaxes(1, 2), width.swapaxes(1, 2)
    corner = (across[0] * (curvature * per_width * z)[:, None]) @ width
    first = (across[0] * (curvature * per_width**2)[:, None]) @ place
    last = (across[1] * (curvature * z**2 + np.maximum(slope * z, 0))[:, None]) @ width
    hessian = np.block([[first, corner], [corner.swapaxes(1, 2), last]])
    diagonal = np.arange(prior.shape[1])
    hessian[:, diagonal, diagonal] *= 1 + 1e-10
    hessian[:, diagonal, diagonal] += precision
    pull = precision * (coefficients - prior)
    parts = across[0] @ (slope * per_width)[..., None], across[1] @ (slope * z - exact)[..., None]
    total = loss.sum(1) + (pull * (coefficients - prior)).sum(1) / 2
    return total, pull - np.concatenate(parts, 1)[..., 0], hessian
