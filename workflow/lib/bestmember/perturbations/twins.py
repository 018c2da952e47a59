"""Tests of linearity from equal and opposite perturbations (Smith and Gilmour's section 3)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bestmember.dynamics.system import States, System

LINEAR_THETA = 0.2
"""The paper calls growth linear while Θ stays below this."""
BUIZZA_CORRELATION = 0.7
"""Buizza takes nonlinearity to dominate below this correlation."""
SATURATED_THETA = 3**0.5
"""Θ once the twins and the control are unrelated states."""
DESCRIPTIONS = {
    "theta": "Θ, the relative error of assuming linear growth",
    "correlation": "Buizza's correlation between twins",
    "magnitude_difference": "difference of the twins' magnitudes over their mean",
}


class TwinStatistics(NamedTuple):
    """Each is NaN where it would divide by a departure of no length."""

    theta: States
    """Eq. 1: 0 for linear growth, and at most 2."""
    correlation: States
    """Eq. 2, Buizza's ℓ: 1 for twins that point opposite ways."""
    magnitude_difference: States
    """The gap between the twins' magnitudes, as a fraction of their mean."""


def twin_statistics(plus: ArrayLike, minus: ArrayLike, weights: ArrayLike = 1.0) -> TwinStatistics:
    """The statistics of two departures from the control, with a weighted norm over the last axis.

    A point at which either twin is missing is left out of both.

    >>> float(twin_statistics([3.0, 0.0], [-1.0, 0.0]).theta)
    1.0
    """
    plus, minus = np.asarray(plus, dtype=float), np.asarray(minus, dtype=float)
    present = np.isfinite(plus) & np.isfinite(minus)
    root = np.sqrt(np.asarray(weights, dtype=float))
    plus, minus = np.where(present, plus, 0) * root, np.where(present, minus, 0) * root
    ahead, behind = np.linalg.norm(plus, axis=-1), np.linalg.norm(minus, axis=-1)
    mean = (ahead + behind) / 2
    with np.errstate(invalid="ignore"):
        return TwinStatistics(
            np.linalg.norm(plus + minus, axis=-1) / mean,
            -np.sum(plus * minus, axis=-1) / (ahead * behind),
            np.abs(ahead - behind) / mean,
        )


def run_twins(
    system: System, control: States, perturbations: States, interval: float, samples: int
) -> TwinStatistics:
    """Run twins about `control` and give their statistics, each `(..., count, samples + 1)`."""
    return twin_statistics(*twin_departures(system, control, perturbations, interval, samples))


def twin_departures(
    system: System, control: States, perturbations: States, interval: float, samples: int
) -> tuple[States, States]:
    """How far each twin strays from `control`'s run: two of `(..., count, samples + 1, state)`."""
    control = control[..., None, :]
    fiducial = system.run(control, interval, samples)
    plus, minus = (
        system.run(control + sign * perturbations, interval, samples) for sign in (1, -1)
    )
    return plus - fiducial, minus - fiducial
