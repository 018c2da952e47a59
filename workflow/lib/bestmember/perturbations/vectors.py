"""Singular, nightmare and Lyapunov vectors: Smith and Gilmour's section 2.2."""

from typing import NamedTuple

import numpy as np

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError
from bestmember.perturbations.propagator import propagators, step_propagators


class Directions(NamedTuple):
    """Orthonormal directions, fastest first, and how much each grows in `time`."""

    vectors: States
    """`(..., rank, dimension)`"""
    growth: States
    """`(..., rank)`: the singular values."""
    time: States
    """`(...)`"""

    @property
    def exponents(self) -> States:
        """The finite-time exponents, per unit of time."""
        return np.log(self.growth) / self.time[..., None]


def singular_vectors(system: System, states: States, interval: float, samples: int) -> Directions:
    """The directions that will have grown most at the optimisation time, `samples` intervals on."""
    matrix = propagators(system, system.run(states, interval, samples), interval)[..., -1, :, :]
    return _right_vectors(matrix, samples * interval)


def nightmare_vectors(
    system: System, states: States, interval: float, samples: int, threshold: float = 4.0
) -> Directions:
    """Singular vectors whose optimisation ends at the first growth beyond `threshold`, if any."""
    matrices = propagators(system, system.run(states, interval, samples), interval)
    ended = np.linalg.norm(matrices, ord=2, axis=(-2, -1)) > threshold
    ended[..., -1] = True
    end = ended.argmax(axis=-1)
    matrix = np.take_along_axis(matrices, end[..., None, None, None], axis=-3)[..., 0, :, :]
    return _right_vectors(matrix, end * interval)


def lyapunov_vectors(system: System, history: States, interval: float) -> Directions:
    """Finite-time Lyapunov vectors: where the past has stretched most, at the end of `history`.

    They are the left singular vectors of the propagator along `history`, `(..., time, dimension)`.
    Growth below about 1e-16 of the first is lost to rounding; `lyapunov_exponents` is not limited.
    """
    matrix = propagators(system, history, interval)[..., -1, :, :]
    return _right_vectors(np.swapaxes(matrix, -1, -2), (history.shape[-2] - 1) * interval)


def lyapunov_exponents(
    system: System, trajectory: States, interval: float, *, transient: int = 0
) -> States:
    """The spectrum `(..., dimension)` along a long trajectory, by repeated QR factorisation.

    The first `transient` intervals only turn the basis toward the Lyapunov directions.
    """
    counted = trajectory.shape[-2] - 1 - transient
    if counted < 1:
        raise InputError(f"The trajectory must outlast its transient of {transient} intervals.")
    basis = np.eye(system.dimension)
    total = np.zeros_like(trajectory[..., 0, :], dtype=float)
    for time in range(transient + counted):
        step = step_propagators(system, trajectory[..., time, :], interval)
        basis, triangle = np.linalg.qr(step @ basis)
        if time >= transient:
            total += np.log(np.abs(np.diagonal(triangle, axis1=-2, axis2=-1)))
    return total / (counted * interval)


def _right_vectors(matrix: States, time: float | States) -> Directions:
    _, growth, vectors = np.linalg.svd(matrix)
    # The sign is LAPACK's whim; fixing it keeps "the positive twin" the same on every machine.
    largest = np.take_along_axis(vectors, np.abs(vectors).argmax(axis=-1)[..., None], axis=-1)
    return Directions(vectors * np.sign(largest), growth, np.full(growth.shape[:-1], time, float))
