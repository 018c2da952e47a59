"""Moore and Spiegel's (1966) oscillator: a buoyant parcel of fluid on a nonlinear spring."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bestmember.dynamics.system import States
from bestmember.dynamics.three_variables import MOORE_SPIEGEL, integrate


@dataclass(frozen=True)
class MooreSpiegel:
    """The system, by default at the chaotic R = 100 and T = 26."""

    r: float = 100.0
    t: float = 26.0
    step: float = 0.005
    dimension: ClassVar[int] = 3

    def tendency(self, states: States) -> States:
        """The rate of change of the height x, the velocity y and the acceleration z."""
        x, y, z = np.moveaxis(states, -1, 0)
        return np.stack([y, z, -z - (self.t - self.r + self.r * x * x) * y - self.t * x], axis=-1)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Trajectories `(..., samples + 1, 3)`: each start, then one state an interval."""
        return integrate(MOORE_SPIEGEL, (self.r, self.t, 0.0), states, self.step, interval, samples)
