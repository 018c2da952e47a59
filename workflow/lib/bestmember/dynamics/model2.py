"""Model II of Lorenz (2005, J. Atmos. Sci. 62, 1574): smooth waves on a ring, at any resolution.

    dX_n/dt = -W_{n-2K} W_{n-K} + <W_{n-K} X_{n+K}> - X_n + F,      W_n = <X_n>

`<>` is the mean over K neighbouring points. With K = N/30 every N carries the same waves, so a
smaller N is a coarser model of the same atmosphere; N = 30 is the Lorenz-95 equation.
"""

import math
from dataclasses import dataclass

import numpy as np

from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.util.threads import share_rows

DAY = 0.2
"""One day, in the model's time units."""

COARSEST = 30
"""The smallest ring. Every other is a multiple of it, and so holds its points."""


@dataclass(frozen=True)
class ModelII:
    """Model II on a ring of `points` (N) with `forcing` (F), stepped by Runge-Kutta.

    `forcing_errors`, one for each point, are added to F. They make a model systematically wrong.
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
        return self.points

    @property
    def smoothing(self) -> int:
        """K, the width of the running mean."""
        return self.points // COARSEST

    @property
    def _forcings(self) -> States:
        return np.full(self.points, float(self.forcing)) + (self.forcing_errors or 0)

    def tendency(self, x: States) -> States:
        """dX/dt in plain NumPy: the equation above, whose products are Lorenz's eq. 10."""
        from scipy.ndimage import convolve1d

        k = self.smoothing
        weights = np.full(2 * (k // 2) + 1, 1 / k)
        if k % 2 == 0:
            # An even width is centred by taking one point more and halving the two ends.
            weights[[0, -1]] /= 2

        def mean(field: States) -> States:
            return convolve1d(field, weights, mode="wrap")

        def at(field: States, offset: int) -> States:
            return np.roll(field, -offset, axis=-1)

        w = mean(x)
        return -at(w, -2 * k) * at(w, -k) + mean(at(w, -k) * at(x, k)) - x + self._forcings

    def run(self, states: States, interval: float, samples: int) -> States:
        """Trajectories `(..., samples + 1, points)`: each start, then one state an interval."""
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
        """States `(days + 1, points)` on the attractor, after `spin_up` days from random noise."""
        start = self.forcing / 4 + rng.standard_normal(self.points)
        return self.run(start, DAY, spin_up + days)[spin_up:]
