"""The interface of every dynamical system, and a plain Runge-Kutta integrator."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from bestmember.errors import InputError

# One or more states of a system, with the variables on the last axis.
States = NDArray[np.float64]


class System(Protocol):
    """The interface of a deterministic dynamical system.

    Any object with these two members will do. A state lies along the last axis of an array.
    """

    @property
    def dimension(self) -> int:
        """The number of variables in a state."""

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states forward in time.

        Parameters
        ----------
        states
            The starting states, of shape `(..., dimension)`. They are not changed.
        interval
            The time between one sample and the next.
        samples
            How many samples to take after the start.

        Returns
        -------
        Trajectories of shape `(..., samples + 1, dimension)`, each beginning with its start.
        """


def rk4(tendency: Callable[[States], States], state: States, step: float, steps: int) -> States:
    """Advance a state by the classical fourth-order Runge-Kutta scheme, and return the last state.

    The built-in systems have faster compiled loops, which are tested against this function.

    Parameters
    ----------
    tendency
        The function that gives the time derivative of a state, in the state's shape.
    state
        The starting state or states, of any shape that `tendency` takes.
    step, steps
        The length of a time step, and the number of steps to take.
    """
    for _ in range(steps):
        k1 = tendency(state)
        k2 = tendency(state + step / 2 * k1)
        k3 = tendency(state + step / 2 * k2)
        k4 = tendency(state + step * k3)
        state = state + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return state


def whole_steps(span: float, step: float) -> int:
    """Count the time steps in a span of time.

    Parameters
    ----------
    span, step
        The length of the span and of one step, in the same unit.

    Raises
    ------
    InputError
        If the span is not a whole number of steps, to within rounding error, or the number is
        negative.
    """
    steps = round(span / step)
    if abs(steps * step - span) > 1e-9 * max(span, step):
        raise InputError(f"{span:g} is not a whole multiple of {step:g}.")
    if steps < 0:
        raise InputError(f"Steps of {step:g} cannot cover {span:g}: time only runs forward here.")
    return steps
