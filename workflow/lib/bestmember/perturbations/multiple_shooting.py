"""Newton's method on every state of a trajectory at once.

Adjusting the start alone fails over long windows: chaos amplifies the curvature that each step
ignores. Here the states move separately, each only a little, until the gaps between them close.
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
    """Continue the `known` states to `steps` with the observations; the model fills gaps."""
    states = np.concatenate([known, window.observations[len(known) : steps + 1]])
    for time in np.flatnonzero(np.isnan(states).any(axis=1)):
        forecast = window.run(states[time - 1], 1)[1]
        states[time] = np.where(np.isnan(states[time]), forecast, states[time])
    return states


# A diverging attempt overflows on its way to being rejected.
@np.errstate(over="ignore", invalid="ignore")
def refine(window: Window, states: States, *, within_tolerance: bool) -> States | None:
    """The start of a model trajectory near `states` with a small squared misfit, or None.

    The first rounds fit the observations; the rest move as little as closes the gaps, which
    converges quadratically. The caller checks the result by running the model.
    """
    observations = window.observations[: len(states)]
    seen = ~np.isnan(observations)
    tolerance = np.broadcast_to(window.tolerance, seen.shape)[seen]
    for turn in range(_FITTING_ROUNDS + _CLOSING_ROUNDS):
        try:
            response, drift = _linearise(window, states)
        except InputError:
            return None
        if not (np.isfinite(response).all() and np.isfinite(drift).all()):
            return None
        basis, triangle = np.linalg.qr(response[seen] / tolerance[:, None])
        misfits = (states - observations)[seen] / tolerance
        change = drift[seen] / tolerance
        move = -basis.T @ (change + misfits if turn < _FITTING_ROUNDS else change)
        if within_tolerance:
            extra = _shortest_move_inside(basis, misfits + change + basis @ move)
            if extra is None:
                return None
            move += extra
        if not np.diagonal(triangle).all():
            return None
        shift = response @ np.linalg.solve(triangle, move) + drift
        states = states + shift
        if np.abs(shift[seen] / tolerance).max() < 1e-7:
            break
    return states[0]


def _linearise(window: Window, states: States) -> tuple[States, States]:
    """To first order, the run from `states[0] + d` is `states + response @ d + drift`."""
    count, dimension = states.shape
    # One more row and column carry the gaps through the same matrix products.
    steps = np.tile(np.eye(dimension + 1), (count, 1, 1))
    steps[1:, :-1, :-1] = step_propagators(window.system, states[:-1], window.interval)
    steps[1:, :-1, -1] = window.run(states[:-1], 1)[:, 1] - states[1:]
    for time in range(2, count):
        steps[time] = steps[time] @ steps[time - 1]
    return steps[:, :-1, :-1], steps[:, :-1, -1]


def _shortest_move_inside(basis: States, misfits: States) -> States | None:
    """The shortest u with |misfits + basis @ u| within the bound, or None if there is none.

    The dual of this least-distance problem is one of non-negative least squares.
    """
    rows = np.block([[-basis.T, basis.T], [misfits - _BOUND, -misfits - _BOUND]])
    target = np.append(np.zeros(basis.shape[1]), 1.0)
    try:
        residual = rows @ nnls(rows, target)[0] - target
    except RuntimeError:
        return None
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-9 else None
