"""Lorenz's Model II: smooth waves on a ring of points, at any resolution."""

import math
from dataclasses import dataclass

import numpy as np

from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.util.threads import share_rows

DAY = 0.2
"""The length of one day, in Model II's units of time."""

COARSEST = 30
"""The fewest points on a ring. Every ring has a multiple of this, and so includes these points."""


@dataclass(frozen=True)
class ModelII:
    """Lorenz's Model II on a ring of N points.

        dX_n/dt = -W_{n-2K} * W_{n-K} + <W_{n-K} * X_{n+K}> - X_n + F,    W_n = <X_n>

    Here `<>` is the running mean over K neighbouring points. With K = N / 30, every N carries the
    same waves, so a smaller N is a coarser model of the same atmosphere. N = 30 gives the one-scale
    Lorenz-95 equation.

    Parameters
    ----------
    points
        The number of points N, a multiple of 30.
    forcing
        The constant forcing F.
    step
        The time step of the fourth-order Runge-Kutta scheme.
    forcing_errors
        A number for each point that is added to F, to make a forecast model systematically wrong.

    References
    ----------
    Lorenz (2005), Journal of the Atmospheric Sciences 62, 1574-1587.
    """

    points: int = 960
    forcing: float = 15.0
    step: float = 0.025
    forcing_errors: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.points < COARSEST or self.points % COARSEST:
            raise InputError(f"Model II needs a multiple of {COARSEST} points, not {self.points}.")
        if not (self.step > 0 and math.isfinite(self.forcing)):
            raise InputError("Model II needs a positive time step and a finite forcing.")
        if len(self.forcing_errors) not in (0, self.points):
            raise InputError(f"Give one forcing error for each of the {self.points} points.")

    @property
    def dimension(self) -> int:
        """The number of variables in a state, one for each point."""
        return self.points

    @property
    def smoothing(self) -> int:
        """The number of points K over which the equation's running means are taken."""
        return self.points // COARSEST

    @property
    def _forcings(self) -> States:
        return np.full(self.points, float(self.forcing)) + (self.forcing_errors or 0)

    def tendency(self, x: States) -> States:
        """Return the time derivative of states, both of shape `(..., points)`.

        This plain NumPy form is the reference against which the compiled loops of `run` are tested.
        """
        from scipy.ndimage import convolve1d

        k = self.smoothing
        weights = np.full(2 * (k // 2) + 1, 1 / k)
        if k % 2 == 0:
            # An even width is centred by taking one point more and halving the two ends.
            weights[[0, -1]] /= 2

        def mean(field: States) -> States:
            return convolve1d(field, weights, mode="wrap")

        def shift(field: States, offset: int) -> States:
            return np.roll(field, -offset, axis=-1)

        w = mean(x)
        return (
            -shift(w, -2 * k) * shift(w, -k) + mean(shift(w, -k) * shift(x, k)) - x + self._forcings
        )

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states of shape `(..., points)` into trajectories `(..., samples + 1, points)`.

        A trajectory holds its start, and then a state after each `interval`, which must be a whole
        number of time steps. Raises `InputError` if a trajectory does not stay finite.
        """
        from bestmember.dynamics._model2_kernels import LANES, integrate

        states = np.asarray(states, dtype=np.float64)
        if states.shape[-1:] != (self.points,):
            raise InputError(f"States of shape {states.shape} do not end in {self.points} points.")
        if interval <= 0 or samples < 0:
            raise InputError("The interval must be positive, and the samples zero or more.")
        steps = whole_steps(interval, self.step)
        starts = states.reshape(-1, self.points)
        paths = np.empty((len(starts), samples + 1, self.points))
        paths[:, 0] = starts
        forcing = self._forcings.repeat(LANES)

        def work(rows: slice) -> None:
            integrate(paths[rows], self.smoothing, forcing, float(self.step), steps)

        share_rows(work, len(paths), least=LANES)
        if not np.isfinite(paths[:, -1]).all():
            raise InputError(
                f"Model II did not stay finite with forcing {self.forcing:g} and step "
                f"{self.step:g}. Check the starting states, or take a smaller step."
            )
        return paths.reshape(*states.shape[:-1], samples + 1, self.points)

    def daily_truth(self, days: int, rng: np.random.Generator, *, spin_up: int = 100) -> States:
        """Simulate one trajectory on the attractor, with a state for each day.

        Parameters
        ----------
        days
            The length of the trajectory. The result has the shape `(days + 1, points)`.
        rng
            The source of the random starting state.
        spin_up
            How many days to integrate and discard first, so that the start is forgotten.
        """
        start = self.forcing / 4 + rng.standard_normal(self.points)
        return self.run(start, DAY, spin_up + days)[spin_up:]
