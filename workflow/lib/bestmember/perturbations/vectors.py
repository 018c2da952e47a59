"""Directions in which small perturbations grow fastest (Smith and Gilmour, section 2.2)."""

from typing import NamedTuple

import numpy as np

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError
from bestmember.perturbations.propagator import propagators, step_propagators


class Directions(NamedTuple):
    """Orthonormal directions in state space, fastest-growing first, with the growth of each."""

    vectors: States
    """The unit vectors, `(..., rank, dimension)`."""
    growth: States
    """The factor by which each grows, which is its singular value, `(..., rank)`."""
    time: States
    """The time in which they grow by that much, `(...)`."""

    @property
    def exponents(self) -> States:
        """The finite-time Lyapunov exponents log(growth) / time, `(..., rank)`."""
        return np.log(self.growth) / self.time[..., None]


def singular_vectors(system: System, states: States, interval: float, samples: int) -> Directions:
    """Find the directions in which small perturbations will have grown most after a fixed time.

    These are the right singular vectors of the linear propagator along the forecast from each
    state.

    Parameters
    ----------
    system
        The dynamical system.
    states
        The states at which the perturbations start, `(..., dimension)`.
    interval, samples
        The optimisation time is `samples` steps of length `interval`. The propagator is
        differenced over one step, in which growth should be modest.

    Returns
    -------
    Directions
        All `dimension` vectors at each state, with their growth in the Euclidean norm.
    """
    matrix = propagators(system, system.run(states, interval, samples), interval)[..., -1, :, :]
    return _decompose(matrix, samples * interval)


def nightmare_vectors(
    system: System, states: States, interval: float, samples: int, threshold: float = 4.0
) -> Directions:
    """Find singular vectors whose optimisation ends early where growth is rapid.

    The optimisation ends at the first step at which the largest singular value exceeds `threshold`.
    Where that never happens, the result is that of `singular_vectors`.

    Parameters
    ----------
    system
        The dynamical system.
    states
        The states at which the perturbations start, `(..., dimension)`.
    interval, samples
        The longest optimisation time is `samples` steps of length `interval`.
    threshold
        The factor of growth that ends the optimisation.

    Returns
    -------
    Directions
        All `dimension` vectors at each state. `time` says when each optimisation ended.
    """
    matrices = propagators(system, system.run(states, interval, samples), interval)
    ended = np.linalg.norm(matrices, ord=2, axis=(-2, -1)) > threshold
    ended[..., -1] = True
    end = ended.argmax(axis=-1)
    matrix = np.take_along_axis(matrices, end[..., None, None, None], axis=-3)[..., 0, :, :]
    return _decompose(matrix, end * interval)


def lyapunov_vectors(system: System, history: States, interval: float) -> Directions:
    """Find the finite-time Lyapunov vectors: the directions that the past has stretched most.

    These are the left singular vectors of the linear propagator along `history`. Growth below about
    1e-16 of the largest is lost to rounding; `lyapunov_exponents` has no such limit.

    Parameters
    ----------
    system
        The dynamical system.
    history
        Past states or analyses, `(..., time, dimension)`, oldest first.
    interval
        The time between those states.

    Returns
    -------
    Directions
        All `dimension` vectors at the last state, with their growth since the first.
    """
    matrix = propagators(system, history, interval)[..., -1, :, :]
    return _decompose(np.swapaxes(matrix, -1, -2), (history.shape[-2] - 1) * interval)


def lyapunov_exponents(
    system: System, trajectory: States, interval: float, *, transient: int = 0
) -> States:
    """Estimate the Lyapunov exponents along a long trajectory, by repeated QR factorisation.

    An orthonormal basis is carried forward by the linear propagator and factorised as QR after each
    interval. Exponent i is the mean of log |Rᵢᵢ|, divided by the interval.

    Parameters
    ----------
    system
        The dynamical system.
    trajectory
        The states, `(..., time, dimension)`.
    interval
        The time between those states.
    transient
        The number of first intervals that are left out of the mean while the basis settles.

    Returns
    -------
    ndarray
        The exponents per unit of time, `(..., dimension)`. On a long trajectory they descend.

    Raises
    ------
    InputError
        If the trajectory is no longer than the transient.
    """
    averaged_steps = trajectory.shape[-2] - 1 - transient
    if averaged_steps < 1:
        raise InputError(f"The trajectory must outlast its transient of {transient} intervals.")
    basis = np.eye(system.dimension)
    total = np.zeros_like(trajectory[..., 0, :], dtype=float)
    for time in range(transient + averaged_steps):
        step = step_propagators(system, trajectory[..., time, :], interval)
        basis, triangle = np.linalg.qr(step @ basis)
        if time >= transient:
            total += np.log(np.abs(np.diagonal(triangle, axis1=-2, axis2=-1)))
    return total / (averaged_steps * interval)


def _decompose(matrix: States, time: float | States) -> Directions:
    _, growth, vectors = np.linalg.svd(matrix)
    # LAPACK may give either sign. Fixing it keeps the positive twin the same on every machine.
    largest = np.take_along_axis(vectors, np.abs(vectors).argmax(axis=-1)[..., None], axis=-1)
    return Directions(vectors * np.sign(largest), growth, np.full(growth.shape[:-1], time, float))
