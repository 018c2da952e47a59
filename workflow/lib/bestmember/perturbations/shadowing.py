"""Two ways to fit a trajectory to observations (Smith and Gilmour, section 5).

An ι-shadow stays within the observational uncertainty of every observation for as long as it can,
and then ends. Variational assimilation minimises the squared misfit over all of the observations.
Both searches lengthen the fitted stretch gradually and start each fit from the last, because a
chaotic system's misfit over a long stretch has many local minima.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize

from bestmember.dynamics.system import States
from bestmember.perturbations.breeding import unit
from bestmember.perturbations.multiple_shooting import guess_states, refine
from bestmember.perturbations.window import Diverged, Window

_FIRST_LEAP = 16


class Shadow(NamedTuple):
    """A trajectory that stays within the tolerance of every observation up to step `steps`."""

    start: States
    """The state from which the trajectory starts, `(dimension,)`."""
    steps: int
    """The last step that is within the tolerance, where the start is step 0."""
    time: float
    """The shadowing time τ: `steps` times the interval between observations."""
    dream: States
    """The dream perturbation: the unit vector from the first observation to `start`, or NaN."""


def find_shadow(window: Window) -> Shadow:
    """Search for the trajectory that stays longest within the tolerance of the observations.

    The search is local, so the true shadowing time may be longer. It tries ever longer extensions
    while they succeed, and ends when no method gains a single step. Each extension is confirmed by
    running the system afresh, whatever an optimiser reports.

    Parameters
    ----------
    window
        The observations, their tolerance, and the system that is to shadow them.

    Returns
    -------
    Shadow
        The longest ι-shadow found, which begins at the window's first time.
    """
    first = start = window.observations[0]
    steps, leap = window.shadowing_steps(start), _FIRST_LEAP
    while steps < window.steps and leap:
        leap = min(leap, window.steps - steps)
        for candidate in _propose_starts(window, start, steps, leap):
            if candidate is not None and (reached := window.shadowing_steps(candidate)) > steps:
                leap = 2 * leap if reached >= steps + leap else leap
                start, steps = candidate, reached
                break
        else:
            leap //= 4 if leap >= 4 else 2
    return Shadow(start, steps, steps * window.interval, unit(start - first))


def assimilate(window: Window, *, stride: int = 8) -> States:
    """Find the start whose trajectory has the least squared misfit to all the observations.

    This is strong-constraint variational assimilation with no background term. It minimises the sum
    of ((x - y) / tolerance)² over the observations y, where x is the trajectory. The search is
    local. It always gives an answer, even if no trajectory stays near the observations.

    Parameters
    ----------
    window
        The observations, their tolerance, and the system to fit.
    stride
        The number of steps by which the fitted stretch grows at a time. It should be about the
        time in which errors double.

    Returns
    -------
    ndarray
        The state at the window's first time, `(dimension,)`.
    """
    start, fitted = window.observations[0], 0
    for steps in (*range(stride, window.steps, stride), window.steps):
        guess = guess_states(window, window.run(start, fitted), steps)
        refined = refine(window, guess, within_tolerance=False)
        if refined is not None and _cost(window, refined, steps) < _cost(window, start, steps):
            start = refined
        with suppress(Diverged):
            start = _minimise_squared_misfit(window, start, steps)
        fitted = steps
    return start


def _propose_starts(
    window: Window, start: States, steps: int, leap: int
) -> Iterator[States | None]:
    """Yield starts that may shadow `leap` steps further, trying the cheapest method first."""
    for known in (steps, 0) if leap == 1 and steps else (steps,):
        guess = guess_states(window, window.run(start, known), steps + leap)
        yield refine(window, guess, within_tolerance=True)
    if leap == 1:
        with suppress(Diverged):
            yield _minimise_worst_misfit(window, start, steps + 1)


@np.errstate(over="ignore")
def _cost(window: Window, start: States, steps: int) -> float:
    return float(np.nan_to_num(np.sum(window.misfits(start, steps) ** 2), nan=np.inf))


def _whiten_moves(window: Window, start: States, steps: int) -> States:
    """Return a basis of moves of the start, each of which changes the misfits by one tolerance.

    Sensitivities span many orders of magnitude. In this basis they are all equal, as optimisers
    prefer.
    """
    _, gains, directions = np.linalg.svd(window.sensitivities(start, steps), full_matrices=False)
    return directions.T / gains


def _minimise_squared_misfit(window: Window, start: States, steps: int) -> States:
    """Move the start to a local minimum of the sum of squared misfits."""
    moves = _whiten_moves(window, start, steps)
    result = least_squares(
        lambda move: window.misfits(start + moves @ move, steps),
        np.zeros(len(start)),
        lambda move: window.sensitivities(start + moves @ move, steps) @ moves,
        ftol=1e-5,
        gtol=1e-4,
        max_nfev=15,
    )
    return start + moves @ result.x


def _minimise_worst_misfit(window: Window, start: States, steps: int) -> States:
    """Move the start to a local minimum of the largest misfit, which is the last unknown."""
    worst = np.abs(window.misfits(start, steps)).max()
    moves = _whiten_moves(window, start, steps)

    def slack(unknowns: States) -> States:
        misfits = window.misfits(start + moves @ unknowns[:-1], steps)
        return unknowns[-1] + np.concatenate([misfits, -misfits])

    def slack_gradient(unknowns: States) -> States:
        slopes = window.sensitivities(start + moves @ unknowns[:-1], steps) @ moves
        return np.column_stack([np.concatenate([slopes, -slopes]), np.ones(2 * len(slopes))])

    bound_only = np.append(np.zeros(len(start)), 1.0)
    result = minimize(
        lambda unknowns: unknowns[-1],
        worst * bound_only,
        jac=lambda _: bound_only,
        method="SLSQP",
        constraints={"type": "ineq", "fun": slack, "jac": slack_gradient},
        options={"maxiter": 30, "ftol": 1e-3},
    )
    return start + moves @ result.x[:-1]
