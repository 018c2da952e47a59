"""A dynamical system made from nothing but its differential equations."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from bestmember.dynamics.system import States, rk4, whole_steps
from bestmember.errors import InputError


@dataclass(frozen=True)
class ODE:
    """The system dx/dt = tendency(x), integrated by the fourth-order Runge-Kutta scheme.

    Parameters
    ----------
    tendency
        The function that gives the time derivative of many states at once. It takes an array of
        shape `(..., dimension)`, which it must not change, and returns one of the same shape.
    dimension
        The number of variables in a state.
    step
        The time step.

    Examples
    --------
    >>> decay = ODE(lambda x: -x, dimension=1, step=0.01)
    >>> decay.run(np.array([1.0]), interval=1.0, samples=2).round(4).tolist()
    [[1.0], [0.3679], [0.1353]]
    """

    tendency: Callable[[States], States]
    dimension: int
    step: float

    def __post_init__(self) -> None:
        if not callable(self.tendency):
            raise InputError("`tendency` must be the function itself, and not its result.")
        if not isinstance(self.dimension, Integral) or self.dimension < 1:
            raise InputError(f"`dimension` must be a whole number above 0, not {self.dimension!r}.")
        if not isinstance(self.step, Real) or not 0 < self.step < np.inf:
            raise InputError(f"`step` must be a number above 0, not {self.step!r}.")

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states `(..., dimension)` into trajectories `(..., samples + 1, dimension)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps.
        """
        state = np.asarray(states, dtype=np.float64)
        if state.shape[-1:] != (self.dimension,):
            raise InputError(
                f"A state has {self.dimension} variables; got the shape {state.shape}."
            )
        try:
            steps = whole_steps(interval, self.step)
        except InputError as error:
            raise InputError(f"{error} Choose a `step` that divides `sampling_interval`.") from None
        self._check_tendency(state)
        paths = np.empty((*state.shape[:-1], samples + 1, self.dimension))
        paths[..., 0, :] = state
        for sample in range(1, samples + 1):
            paths[..., sample, :] = state = rk4(self.tendency, state, self.step, steps)
        return paths

    def _check_tendency(self, state: States) -> None:
        given = state.copy()
        slope = self.tendency(given)
        if not isinstance(slope, np.ndarray) or slope.shape != state.shape:
            is_array = isinstance(slope, np.ndarray)
            found = f"the shape {slope.shape}" if is_array else f"a `{type(slope).__name__}`"
            raise InputError(
                f"`tendency` returned {found} for states of shape {state.shape}, and must return "
                "an array of that same shape. Join the derivatives with `np.stack([...], "
                f"axis=-1)`, and check that there are {self.dimension} of them (`dimension`)."
            )
        if not np.array_equal(given, state, equal_nan=True):
            raise InputError("`tendency` changed the states that it was given. Use a new array.")
