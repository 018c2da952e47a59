"""Censored logistic regression of a place and a log width, at many points at once.

The likelihood is that of Messner et al. (2014). Its tails let an outlier count for little.
"""

from typing import NamedTuple

import numpy as np

from bestmember.dressing.newton import minimise

_MOST_STEPS = 40
_ENOUGH = 0.01  # the fall in a point's whole log likelihood that is not worth another step
_WIDEST = 200.0  # a log width at which nothing overflows


class Outcomes(NamedTuple):
    """Verifications `(point, case)`, NaN where they are missing."""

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
    """The coefficients of the covariates `place` and `width`, side by side, by Newton's method.

    The covariates are `(point, case, term)`. The coefficients are `(point, term)`, as are their
    `start` and the mean and precision of their normal prior. No point affects another.
    """
    present = ~np.isnan(outcomes.value)
    over, under = ((present & (sign * outcomes.side >= 0)).astype(float) for sign in (1, -1))
    data = [place, width, np.nan_to_num(outcomes.value), over, under, prior, precision]
    return minimise(_objective, start, data, enough=_ENOUGH, most_steps=_MOST_STEPS)


def expected_errors(z: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Standardised errors, with each censored one replaced by the mean of the tail beyond it."""
    inward = np.clip(-side * z, -30, 30)
    tail = inward - np.log1p(np.exp(inward)) * (1 + np.exp(-inward))
    return np.where(side == 0, z, -side * tail)


def imputed_errors(z: np.ndarray, side: np.ndarray) -> np.ndarray:
    """The same, but spread evenly through that tail, so that they have the errors' distribution."""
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
