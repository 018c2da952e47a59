"""Tests of linear growth from equal and opposite perturbations (Smith and Gilmour, section 3).

Twins are two forecasts that start from a control plus and minus one perturbation. While growth is
linear, their departures from the control's forecast, δ⁺ and δ⁻, stay equal and opposite.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bestmember.dynamics.system import States, System

LINEAR_THETA = 0.2
"""Smith and Gilmour's Fig. 5 counts growth as linear while Θ is below this."""
BUIZZA_CORRELATION = 0.7
"""Buizza takes nonlinearity to dominate below this correlation."""
SATURATED_THETA = 3**0.5
"""The value that Θ tends to once the twins and the control are unrelated states."""
DESCRIPTIONS = {
    "theta": "Θ, the relative error of assuming linear growth",
    "correlation": "Buizza's correlation between twins",
    "magnitude_difference": "difference of the twins' magnitudes over their mean",
}


class TwinStatistics(NamedTuple):
    """Three measures of how far two twins' departures δ⁺ and δ⁻ are from equal and opposite.

    Each is NaN where it would divide by a departure of length zero.
    """

    theta: States
    """Θ, the length of δ⁺ + δ⁻ over their mean length: 0 for linear growth, and at most 2."""
    correlation: States
    """Buizza's ℓ, minus the cosine of the angle between δ⁺ and δ⁻: 1 if they are opposite."""
    magnitude_difference: States
    """The gap between the twins' magnitudes, as a fraction of their mean."""


def twin_statistics(plus: ArrayLike, minus: ArrayLike, weights: ArrayLike = 1.0) -> TwinStatistics:
    """Measure how far two departures from a control are from being equal and opposite.

    With δ⁺ and δ⁻ the departures and m the mean of their lengths, the statistics are Smith and
    Gilmour's Θ = ‖δ⁺ + δ⁻‖ / m (eq. 1), Buizza's correlation ℓ = -δ⁺·δ⁻ / (‖δ⁺‖ ‖δ⁻‖) (eq. 2), and
    the magnitude difference |‖δ⁺‖ - ‖δ⁻‖| / m.

    Parameters
    ----------
    plus, minus
        The departures, `(..., point)`. A point at which either is missing is left out of both.
    weights
        Each point's weight in the squared norm, such as its area.

    Returns
    -------
    TwinStatistics
        The three statistics, each `(...)`.

    Examples
    --------
    >>> float(twin_statistics([3.0, 0.0], [-1.0, 0.0]).theta)
    1.0
    """
    plus, minus = np.asarray(plus, dtype=float), np.asarray(minus, dtype=float)
    present = np.isfinite(plus) & np.isfinite(minus)
    root = np.sqrt(np.asarray(weights, dtype=float))
    plus, minus = np.where(present, plus, 0) * root, np.where(present, minus, 0) * root
    plus_length, minus_length = np.linalg.norm(plus, axis=-1), np.linalg.norm(minus, axis=-1)
    mean = (plus_length + minus_length) / 2
    with np.errstate(invalid="ignore"):
        return TwinStatistics(
            np.linalg.norm(plus + minus, axis=-1) / mean,
            -np.sum(plus * minus, axis=-1) / (plus_length * minus_length),
            np.abs(plus_length - minus_length) / mean,
        )


def run_twins(
    system: System, control: States, perturbations: States, interval: float, samples: int
) -> TwinStatistics:
    """Forecast from a control plus and minus each perturbation, and test the growth's linearity.

    Parameters
    ----------
    system
        The dynamical system.
    control
        The unperturbed state, `(..., dimension)`.
    perturbations
        One perturbation for each pair of twins, `(..., count, dimension)`.
    interval, samples
        The time between samples of the forecasts, and their number after the start.

    Returns
    -------
    TwinStatistics
        Θ, the correlation and the magnitude difference, each `(..., count, samples + 1)`.
    """
    return twin_statistics(*twin_departures(system, control, perturbations, interval, samples))


def twin_departures(
    system: System, control: States, perturbations: States, interval: float, samples: int
) -> tuple[States, States]:
    """Forecast from a control plus and minus each perturbation, less the control's forecast.

    Parameters
    ----------
    system
        The dynamical system.
    control
        The unperturbed state, `(..., dimension)`.
    perturbations
        One perturbation for each pair of twins, `(..., count, dimension)`.
    interval, samples
        The time between samples of the forecasts, and their number after the start.

    Returns
    -------
    plus, minus : ndarray
        The departures δ⁺ and δ⁻, each `(..., count, samples + 1, dimension)`.
    """
    control = control[..., None, :]
    fiducial = system.run(control, interval, samples)
    plus, minus = (
        system.run(control + sign * perturbations, interval, samples) for sign in (1, -1)
    )
    return plus - fiducial, minus - fiducial
