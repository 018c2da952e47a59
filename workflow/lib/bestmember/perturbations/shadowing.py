"""ι-shadowing and variational assimilation: Smith and Gilmour's section 5.

Both lengthen their window gradually and start each fit from the last, because a chaotic model's
cost over a long window has too many minima to be attacked at once.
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
    """A model trajectory that stays within the tolerance of every observation up to `steps`."""

    start: States
    steps: int
    time: float
    """The shadowing time τ."""
    dream: States
    """The unit vector from the first observation to `start`; NaN if they coincide."""


def find_shadow(window: Window) -> Shadow:
    """The longest ι-shadow that a local search finds, which bounds the true longest from below.

    The search leaps ahead while it succeeds, and ends when no method gains a single step. A result
    counts only as far as a fresh run of the model confirms it, whatever an optimiser reports.
    """
    first = start = window.observations[0]
    steps, leap = window.shadowing_steps(start), _FIRST_LEAP
    while steps < window.steps and leap:
        leap = min(leap, window.steps - steps)
        for candidate in _candidates(window, start, steps, leap):
            if candidate is not None and (reached := window.shadowing_steps(candidate)) > steps:
                leap = 2 * leap if reached >= steps + leap else leap
                start, steps = candidate, reached
                break
        else:
            leap //= 4 if leap >= 4 else 2
    return Shadow(start, steps, steps * window.interval, unit(start - first))


def assimilate(window: Window, *, stride: int = 8) -> States:
    """The start whose run has the least squared misfit: strong-constraint variational assimilation.

    There is no background term. The window grows by `stride` steps at a time, which should be about
    the time in which errors double. Unlike a search for a shadow, this always gives an answer.
    """
    start, fitted = window.observations[0], 0
    for steps in (*range(stride, window.steps, stride), window.steps):
        guess = guess_states(window, window.run(start, fitted), steps)
        refined = refine(window, guess, within_tolerance=False)
        if refined is not None and _cost(window, refined, steps) < _cost(window, start, steps):
            start = refined
        with suppress(Diverged):
            start = _least_squared_misfit(window, start, steps)
        fitted = steps
    return start


def _candidates(window: Window, start: States, steps: int, leap: int) -> Iterator[States | None]:
    """Starts that may shadow `leap` steps further, cheapest first; the costly only for one step."""
    for known in (steps, 0) if leap == 1 and steps else (steps,):
        guess = guess_states(window, window.run(start, known), steps + leap)
        yield refine(window, guess, within_tolerance=True)
    if leap == 1:
        with suppress(Diverged):
            yield _least_worst_misfit(window, start, steps + 1)


@np.errstate(over="ignore")
def _cost(window: Window, start: States, steps: int) -> float:
    return float(np.nan_to_num(np.sum(window.misfits(start, steps) ** 2), nan=np.inf))


def _whitening(window: Window, start: States, steps: int) -> States:
    """Moves of the start that each change the misfits by one tolerance, in independent ways.

    Sensitivities span many orders of magnitude; in these coordinates the optimisers see none of it.
    """
    _, gains, directions = np.linalg.svd(window.sensitivities(start, steps), full_matrices=False)
    return directions.T / gains


def _least_squared_misfit(window: Window, start: States, steps: int) -> States:
    moves = _whitening(window, start, steps)
    result = least_squares(
        lambda move: window.misfits(start + moves @ move, steps),
        np.zeros(len(start)),
        lambda move: window.sensitivities(start + moves @ move, steps) @ moves,
        ftol=1e-5,
        gtol=1e-4,
        max_nfev=15,
    )
    return start + moves @ result.x


def _least_worst_misfit(window: Window, start: States, steps: int) -> States:
    """Minimise a bound on all the misfits. The unknowns are the move, then that bound."""
    worst = np.abs(window.misfits(start, steps)).max()
    moves = _whitening(window, start, steps)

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
