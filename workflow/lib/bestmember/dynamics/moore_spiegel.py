"""Moore and Spiegel's oscillator: a buoyant parcel of fluid on a nonlinear spring."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bestmember.dynamics.system import States
from bestmember.dynamics.three_variables import MOORE_SPIEGEL, integrate


@dataclass(frozen=True)
class MooreSpiegel:
    """The Moore-Spiegel system, by default with the chaotic parameters R = 100 and T = 26.

        dx/dt = y
        dy/dt = z
        dz/dt = -z - (T - R + R * x^2) * y - T * x

    The variables are the parcel's height x, velocity y and acceleration z.

    Parameters
    ----------
    r, t
        The parameters R and T.
    step
        The time step of the fourth-order Runge-Kutta scheme.

    References
    ----------
    Moore and Spiegel (1966), Astrophysical Journal 143, 871-887.
    """

    r: float = 100.0
    t: float = 26.0
    step: float = 0.005
    dimension: ClassVar[int] = 3

    def tendency(self, states: States) -> States:
        """Return the time derivative of states `(x, y, z)`, both of shape `(..., 3)`."""
        x, y, z = np.moveaxis(states, -1, 0)
        return np.stack([y, z, -z - (self.t - self.r + self.r * x * x) * y - self.t * x], axis=-1)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states of shape `(..., 3)` into trajectories of shape `(..., samples + 1, 3)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps.
        """
        return integrate(MOORE_SPIEGEL, (self.r, self.t, 0.0), states, self.step, interval, samples)
