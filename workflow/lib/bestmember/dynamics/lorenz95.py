"""The Lorenz-95 system and its forecast model (Roulston and Smith 2003, eqs. 2 to 4)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.util.threads import share_rows

SLOW = 8
FAST_PER_SLOW = 4


def _advection(x: States) -> States:
    return np.roll(x, 1, -1) * (np.roll(x, -1, -1) - np.roll(x, 2, -1))


@dataclass(frozen=True)
class Lorenz95:
    """The two-scale truth. A state is 8 slow variables X, then the 4 fast variables Y of each X.

    The fast variables form `one` ring of 32, or `separate` rings of 4.
    """

    forcing: float = 8.0
    b: float = 10.0
    c: float = 10.0
    fast_rings: Literal["one", "separate"] = "one"
    step: float = 0.005

    @property
    def dimension(self) -> int:
        return SLOW * (1 + FAST_PER_SLOW)

    def coupling(self, state: States) -> States:
        """The last term of eq. 2: what the fast variables add to each X's tendency."""
        y = state[..., SLOW:].reshape(*state.shape[:-1], SLOW, FAST_PER_SLOW)
        return -self.c / self.b * y.sum(-1)

    def tendency(self, state: States) -> States:
        """Eqs. 2 and 3."""
        x, y = state[..., :SLOW], state[..., SLOW:]
        b, c = self.b, self.c
        behind, ahead, two_ahead = (y[..., index] for index in self._fast_neighbours())
        dx = _advection(x) - x + self.forcing + self.coupling(state)
        dy = c * b * ahead * (behind - two_ahead) - c * y + c / b * x.repeat(FAST_PER_SLOW, -1)
        return np.concatenate([dx, dy], -1)

    def run(self, states: States, interval: float, samples: int) -> States:
        """RK4 trajectories `(..., samples + 1, 40)`."""
        from bestmember.dynamics._lorenz95_kernels import run_two_scale

        starts, out = _allocate(states, self.dimension, samples)
        steps = whole_steps(interval, self.step)
        constants = (float(self.forcing), float(self.b), float(self.c), float(self.step))
        neighbours = SLOW + self._fast_neighbours()
        share_rows(
            lambda rows: run_two_scale(starts[rows], out[rows], neighbours, *constants, steps),
            len(starts),
            least=8,
        )
        return _finish(out, states)

    def _fast_neighbours(self) -> np.ndarray:
        """For each Y, the positions of its neighbours j - 1, j + 1 and j + 2."""
        ring = SLOW * FAST_PER_SLOW if self.fast_rings == "one" else FAST_PER_SLOW
        positions = np.arange(SLOW * FAST_PER_SLOW).reshape(-1, ring)
        return np.stack([np.roll(positions, -shift, -1).ravel() for shift in (-1, 1, 2)])


@dataclass(frozen=True)
class Lorenz95Model:
    """The imperfect forecast model: the 8 slow variables, with a linear closure for the fast."""

    forcing: float = 8.0
    alpha: float = -0.1543
    beta: float = -0.1039
    step: float = 0.01

    @property
    def dimension(self) -> int:
        return SLOW

    def tendency(self, x: States) -> States:
        """Eq. 4."""
        return _advection(x) - x + self.forcing + self.alpha * x + self.beta

    def run(self, states: States, interval: float, samples: int) -> States:
        """RK4 trajectories `(..., samples + 1, 8)`."""
        from bestmember.dynamics._lorenz95_kernels import run_model

        starts, out = _allocate(states, SLOW, samples)
        steps = whole_steps(interval, self.step)
        constants = (1.0 - self.alpha, float(self.forcing + self.beta), float(self.step))
        share_rows(
            lambda rows: run_model(starts[rows], out[rows], *constants, steps),
            len(starts),
            least=256,
        )
        return _finish(out, states)


def fit_closure(x: States, coupling: States) -> tuple[float, float]:
    """The least-squares alpha and beta of `coupling = alpha * x + beta` (Fig. 2)."""
    anomaly = x - x.mean()
    alpha = (anomaly * coupling).sum() / (anomaly**2).sum()
    return float(alpha), float(coupling.mean() - alpha * x.mean())


def _allocate(states: States, dimension: int, samples: int) -> tuple[States, States]:
    if np.shape(states)[-1:] != (dimension,):
        raise InputError(f"A state has {dimension} variables; got the shape {np.shape(states)}.")
    starts = np.ascontiguousarray(states, dtype=np.float64).reshape(-1, dimension)
    return starts, np.empty((len(starts), samples + 1, dimension))


def _finish(out: States, states: States) -> States:
    return out.reshape(*np.shape(states)[:-1], *out.shape[1:])
