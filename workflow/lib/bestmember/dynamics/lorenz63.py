"""Lorenz's three-variable model of convection."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bestmember.dynamics.system import States
from bestmember.dynamics.three_variables import LORENZ63, integrate


@dataclass(frozen=True)
class Lorenz63:
    """The Lorenz-63 system, by default with Lorenz's own chaotic parameters.

        dx/dt = sigma * (y - x)
        dy/dt = x * (r - z) - y
        dz/dt = x * y - b * z

    Parameters
    ----------
    sigma, r, b
        The parameters of the equations.
    step
        The time step of the fourth-order Runge-Kutta scheme.

    References
    ----------
    Lorenz (1963), Journal of the Atmospheric Sciences 20, 130-141.
    """

    sigma: float = 10.0
    r: float = 28.0
    b: float = 8 / 3
    step: float = 0.01
    dimension: ClassVar[int] = 3

    def tendency(self, states: States) -> States:
        """Return the time derivative of states `(x, y, z)`, both of shape `(..., 3)`."""
        x, y, z = np.moveaxis(states, -1, 0)
        return np.stack([self.sigma * (y - x), x * (self.r - z) - y, x * y - self.b * z], axis=-1)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states of shape `(..., 3)` into trajectories of shape `(..., samples + 1, 3)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps.
        """
        parameters = (self.sigma, self.r, self.b)
        return integrate(LORENZ63, parameters, states, self.step, interval, samples)
