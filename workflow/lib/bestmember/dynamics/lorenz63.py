"""Lorenz's (1963) three-variable model of convection."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bestmember.dynamics.system import States
from bestmember.dynamics.three_variables import LORENZ63, integrate


@dataclass(frozen=True)
class Lorenz63:
    """The system, by default with Lorenz's own parameters."""

    sigma: float = 10.0
    r: float = 28.0
    b: float = 8 / 3
    step: float = 0.01
    dimension: ClassVar[int] = 3

    def tendency(self, states: States) -> States:
        """The rate of change of `(x, y, z)`."""
        x, y, z = np.moveaxis(states, -1, 0)
        return np.stack([self.sigma * (y - x), x * (self.r - z) - y, x * y - self.b * z], axis=-1)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Trajectories `(..., samples + 1, 3)`: each start, then one state an interval."""
        parameters = (self.sigma, self.r, self.b)
        return integrate(LORENZ63, parameters, states, self.step, interval, samples)
