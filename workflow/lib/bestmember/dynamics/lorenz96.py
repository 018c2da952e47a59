"""Lorenz's one-scale system of 1996, a ring of any number of variables."""

from dataclasses import dataclass

from bestmember.dynamics.lorenz95 import Lorenz95Model
from bestmember.dynamics.system import States
from bestmember.errors import InputError


@dataclass(frozen=True)
class Lorenz96:
    """The one-scale Lorenz-96 system, by default of 40 variables with the chaotic forcing 8.

        dX_i/dt = X_{i-1} * (X_{i+1} - X_{i-2}) - X_i + F

    Parameters
    ----------
    dimension
        The number of variables on the ring, 4 or more.
    forcing
        The constant forcing F.
    step
        The time step of the fourth-order Runge-Kutta scheme.

    References
    ----------
    Lorenz (1996), Predictability: a problem partly solved. ECMWF Seminar on Predictability.
    """

    dimension: int = 40
    forcing: float = 8.0
    step: float = 0.01

    def __post_init__(self) -> None:
        if not isinstance(self.dimension, int) or self.dimension < 4:
            raise InputError(f"`dimension` is a whole number from 4 up, not {self.dimension!r}.")

    def tendency(self, states: States) -> States:
        """Return the time derivative of states, both of shape `(..., dimension)`."""
        return self._without_closure().tendency(states)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states `(..., dimension)` into trajectories `(..., samples + 1, dimension)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps.
        """
        return self._without_closure().run(states, interval, samples)

    def _without_closure(self) -> Lorenz95Model:
        return Lorenz95Model(self.forcing, 0.0, 0.0, self.step, self.dimension)
