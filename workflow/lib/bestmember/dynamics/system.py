"""What every system offers, and the plain integrator that the tuned kernels are tested against."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from bestmember.errors import InputError

States = NDArray[np.float64]


class System(Protocol):
    """A deterministic system whose state lies along the last axis of an array."""

    @property
    def dimension(self) -> int:
        """The number of variables in a state."""

    def run(self, states: States, interval: float, samples: int) -> States:
        """Trajectories `(..., samples + 1, dimension)`: each start, then one state an interval."""


def rk4(tendency: Callable[[States], States], state: States, step: float, steps: int) -> States:
    """The state after `steps` steps of the classical fourth-order Runge-Kutta scheme."""
    for _ in range(steps):
        k1 = tendency(state)
        k2 = tendency(state + step / 2 * k1)
        k3 = tendency(state + step / 2 * k2)
        k4 = tendency(state + step * k3)
        state = state + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return state


def whole_steps(span: float, step: float) -> int:
    """How many steps make up `span`, which must be a whole number of them."""
    steps = round(span / step)
    if abs(steps * step - span) > 1e-9 * max(span, step):
        raise InputError(f"{span:g} is not a whole multiple of {step:g}.")
    return steps
