"""Multiple shooting: fitting a trajectory by Newton's method on all of its states at once.

Adjusting the start alone fails over long windows, because chaos amplifies the curvature that each
Newton step ignores. Here every state moves separately, and only a little, until each is the
forecast from the one before.
"""

import numpy as np
from scipy.optimize import nnls

from bestmember.dynamics.system import States
from bestmember.errors import InputError
from bestmember.perturbations.propagator import step_propagators
from bestmember.perturbations.window import Window

_FITTING_ROUNDS, _CLOSING_ROUNDS = 3, 5
# Aiming just inside the tolerance leaves room for rounding when the model is run again.
_BOUND = 1 - 1e-4


def guess_states(window: Window, known: States, steps: int) -> States:
    """Make a first guess at a trajectory: some known states, and then the observations.

    `known` is `(time, dimension)`, and the result `(steps + 1, dimension)`. A variable that was not
    observed takes its value from the forecast that starts at the previous state.
    """
    states = np.concatenate([known, window.observations[len(known) : steps + 1]])
    for time in np.flatnonzero(np.isnan(states).any(axis=1)):
        forecast = window.run(states[time - 1], 1)[1]
        states[time] = np.where(np.isnan(states[time]), forecast, states[time])
    return states


# A diverging attempt overflows on its way to being rejected.
@np.errstate(over="ignore", invalid="ignore")
def refine(window: Window, states: States, *, within_tolerance: bool) -> States | None:
    """Turn a sequence of states into a nearby trajectory that fits the observations.

    The first rounds reduce the squared misfit. The rest move the states just enough to make each
    the forecast from the one before, which converges quadratically.

    Parameters
    ----------
    window
        The observations, and the system whose trajectory is sought.
    states
        The first guess, `(time, dimension)`, from the window's first time on.
    within_tolerance
        Also keep every misfit within the window's tolerance.

    Returns
    -------
    ndarray or None
        The trajectory's start, `(dimension,)`, or None if the method diverged or could not meet
        the tolerance. Convergence is not guaranteed, so check the start by running the system.
    """
    observations = window.observations[: len(states)]
    is_observed = ~np.isnan(observations)
    tolerance = np.broadcast_to(window.tolerance, is_observed.shape)[is_observed]
    for iteration in range(_FITTING_ROUNDS + _CLOSING_ROUNDS):
        try:
            response, drift = _linearise(window, states)
        except InputError:
            return None
        if not (np.isfinite(response).all() and np.isfinite(drift).all()):
            return None
        basis, triangle = np.linalg.qr(response[is_observed] / tolerance[:, None])
        misfits = (states - observations)[is_observed] / tolerance
        change = drift[is_observed] / tolerance
        move = -basis.T @ (change + misfits if iteration < _FITTING_ROUNDS else change)
        if within_tolerance:
            extra = _find_shortest_move(basis, misfits + change + basis @ move)
            if extra is None:
                return None
            move += extra
        if not np.diagonal(triangle).all():
            return None
        shift = response @ np.linalg.solve(triangle, move) + drift
        states = states + shift
        if np.abs(shift[is_observed] / tolerance).max() < 1e-7:
            break
    return states[0]


def _linearise(window: Window, states: States) -> tuple[States, States]:
    """Return R and c such that the trajectory from `states[0] + d` is about `states + R d + c`."""
    count, dimension = states.shape
    # One more row and column carry the gaps through the same matrix products.
    steps = np.tile(np.eye(dimension + 1), (count, 1, 1))
    steps[1:, :-1, :-1] = step_propagators(window.system, states[:-1], window.interval)
    steps[1:, :-1, -1] = window.run(states[:-1], 1)[:, 1] - states[1:]
    for time in range(2, count):
        steps[time] = steps[time] @ steps[time - 1]
    return steps[:, :-1, :-1], steps[:, :-1, -1]


def _find_shortest_move(basis: States, misfits: States) -> States | None:
    """Find the shortest u that keeps |misfits + basis @ u| within the bound, or None.

    The dual of this least-distance problem is one of non-negative least squares.
    """
    rows = np.block([[-basis.T, basis.T], [misfits - _BOUND, -misfits - _BOUND]])
    target = np.append(np.zeros(basis.shape[1]), 1.0)
    try:
        residual = rows @ nnls(rows, target)[0] - target
    except RuntimeError:
        return None
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-9 else None
