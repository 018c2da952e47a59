"""The two-scale Lorenz-95 system, and the imperfect model with which it is forecast.

Equation numbers are those of Roulston and Smith (2003).
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.util.threads import share_rows

# The paper's number of slow variables X, and of the fast variables Y that belong to each of them.
SLOW = 8
FAST_PER_SLOW = 4


def _advection(x: States) -> States:
    return np.roll(x, 1, -1) * (np.roll(x, -1, -1) - np.roll(x, 2, -1))


@dataclass(frozen=True)
class Lorenz95:
    """The two-scale Lorenz-95 system, which plays the truth in the experiments.

        dX_i/dt  = X_{i-1} * (X_{i+1} - X_{i-2}) - X_i + F - (c / b) * sum over j of Y_ij
        dY_ij/dt = c * b * Y_{i,j+1} * (Y_{i,j-1} - Y_{i,j+2}) - c * Y_ij + (c / b) * X_i

    A state holds the slow X, which form a ring, and then the fast Y of each X in turn. By default
    there are 8 X with 4 Y each, as in Roulston and Smith. Lorenz's own system has 36 with 10 each.

    Parameters
    ----------
    forcing
        The constant forcing F.
    b, c
        How many times smaller, and how many times faster, the Y are than the X.
    fast_rings
        Whether the Y form `"one"` ring, or `"separate"` rings, one for each X.
    step
        The time step of the fourth-order Runge-Kutta scheme.
    slow_variables, fast_per_slow
        The number of X, which is 4 or more, and the number of Y that belong to each of them.

    References
    ----------
    Roulston and Smith (2003), eqs. 2 and 3.
    """

    forcing: float = 8.0
    b: float = 10.0
    c: float = 10.0
    fast_rings: Literal["one", "separate"] = "one"
    step: float = 0.005
    slow_variables: int = SLOW
    fast_per_slow: int = FAST_PER_SLOW

    def __post_init__(self) -> None:
        _require_count("slow_variables", self.slow_variables, 4)
        _require_count("fast_per_slow", self.fast_per_slow, 1)
        if self.fast_rings not in ("one", "separate"):
            raise InputError(f"`fast_rings` is 'one' or 'separate', not {self.fast_rings!r}.")

    @property
    def dimension(self) -> int:
        """The number of variables in a state, slow and fast."""
        return self.slow_variables * (1 + self.fast_per_slow)

    def coupling(self, state: States) -> States:
        """Return what the fast variables add to each dX/dt: `-(c / b)` times the sum of its Y.

        `state` has the shape `(..., dimension)`, and the result the shape `(..., slow_variables)`.
        """
        slow = self.slow_variables
        y = state[..., slow:].reshape(*state.shape[:-1], slow, self.fast_per_slow)
        return -self.c / self.b * y.sum(-1)

    def tendency(self, state: States) -> States:
        """Return the time derivative of states, both of shape `(..., dimension)`."""
        x, y = state[..., : self.slow_variables], state[..., self.slow_variables :]
        b, c = self.b, self.c
        behind, ahead, two_ahead = (y[..., index] for index in self._fast_neighbours())
        dx = _advection(x) - x + self.forcing + self.coupling(state)
        drive = c / b * x.repeat(self.fast_per_slow, -1)
        dy = c * b * ahead * (behind - two_ahead) - c * y + drive
        return np.concatenate([dx, dy], -1)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states `(..., dimension)` into trajectories `(..., samples + 1, dimension)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps.
        """
        from bestmember.dynamics._lorenz95_kernels import run_rings

        starts, out = _allocate_trajectories(states, self.dimension, samples)
        steps = whole_steps(interval, self.step)
        constants = (1.0, float(self.forcing), float(self.b), float(self.c))
        neighbours, h = self.slow_variables + self._fast_neighbours(), float(self.step)
        share_rows(
            lambda rows: run_rings(starts[rows], out[rows], neighbours, constants, h, steps),
            len(starts),
            least=8,
        )
        return _restore_shape(out, states)

    def _fast_neighbours(self) -> np.ndarray:
        """Return the positions among the Y of each Y's neighbours j - 1, j + 1 and j + 2.

        The result has the shape `(3, number of Y)`.
        """
        fast = self.slow_variables * self.fast_per_slow
        ring = fast if self.fast_rings == "one" else self.fast_per_slow
        positions = np.arange(fast).reshape(-1, ring)
        return np.stack([np.roll(positions, -shift, -1).ravel() for shift in (-1, 1, 2)])


@dataclass(frozen=True)
class Lorenz95Model:
    """The imperfect forecast model of the Lorenz-95 system, which has only the slow variables.

        dX_i/dt = X_{i-1} * (X_{i+1} - X_{i-2}) - X_i + F + alpha * X_i + beta

    The last two terms are the *closure*: a straight line that stands in for the fast variables.

    Parameters
    ----------
    forcing
        The constant forcing F.
    alpha, beta
        The slope and intercept of the closure, by default the published ones. `fit_closure`
        estimates them afresh.
    step
        The time step of the fourth-order Runge-Kutta scheme.
    slow_variables
        The number of X, which is 4 or more. The published closure is for 8, with 4 Y each.

    References
    ----------
    Roulston and Smith (2003), eq. 4.
    """

    forcing: float = 8.0
    alpha: float = -0.1543
    beta: float = -0.1039
    step: float = 0.01
    slow_variables: int = SLOW

    def __post_init__(self) -> None:
        _require_count("slow_variables", self.slow_variables, 4)

    @property
    def dimension(self) -> int:
        """The number of variables in a state."""
        return self.slow_variables

    def tendency(self, x: States) -> States:
        """Return the time derivative of states, both of shape `(..., dimension)`."""
        return _advection(x) - x + self.forcing + self.alpha * x + self.beta

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states `(..., dimension)` into trajectories `(..., samples + 1, dimension)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps.
        """
        from bestmember.dynamics._lorenz95_kernels import run_model, run_rings

        starts, out = _allocate_trajectories(states, self.dimension, samples)
        steps = whole_steps(interval, self.step)
        damping, drive, h = 1.0 - self.alpha, float(self.forcing + self.beta), float(self.step)

        def work(rows: slice) -> None:
            if self.dimension == SLOW:  # The paper's size has a faster loop of its own.
                run_model(starts[rows], out[rows], damping, drive, h, steps)
            else:
                no_fast = np.empty((3, 0), dtype=int)
                run_rings(starts[rows], out[rows], no_fast, (damping, drive, 1.0, 1.0), h, steps)

        share_rows(work, len(starts), least=256)
        return _restore_shape(out, states)


def fit_closure(x: States, coupling: States) -> tuple[float, float]:
    """Fit the line `coupling = alpha * x + beta` by least squares, and return `(alpha, beta)`.

    Parameters
    ----------
    x
        Slow variables from a trajectory of `Lorenz95`, of any shape. All of them are pooled.
    coupling
        `Lorenz95.coupling` at the same states, in the same shape.

    References
    ----------
    Roulston and Smith (2003), Fig. 2.
    """
    anomaly = x - x.mean()
    alpha = (anomaly * coupling).sum() / (anomaly**2).sum()
    return float(alpha), float(coupling.mean() - alpha * x.mean())


def _require_count(name: str, count: object, least: int) -> None:
    if not isinstance(count, int | np.integer) or count < least:
        raise InputError(f"`{name}` is a whole number from {least} up, not {count!r}.")


def _allocate_trajectories(states: States, dimension: int, samples: int) -> tuple[States, States]:
    if np.shape(states)[-1:] != (dimension,):
        raise InputError(f"A state has {dimension} variables; got the shape {np.shape(states)}.")
    starts = np.ascontiguousarray(states, dtype=np.float64).reshape(-1, dimension)
    return starts, np.empty((len(starts), samples + 1, dimension))


def _restore_shape(out: States, states: States) -> States:
    return out.reshape(*np.shape(states)[:-1], *out.shape[1:])
