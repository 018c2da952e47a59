"""A window of observations, and how far a model trajectory misses them."""

from dataclasses import dataclass

import numpy as np

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError
from bestmember.perturbations.propagator import propagators


class Diverged(ArithmeticError):
    """The model blew up from a start that a search tried."""


@dataclass(frozen=True, eq=False)
class Window:
    """Observations `(time, dimension)` of the model's variables, one row an `interval`.

    NaN marks what was not observed. The first row is complete: every search starts from it.
    """

    system: System
    observations: States
    interval: float
    tolerance: float | States
    """The observational uncertainty: one number, or one for each variable."""

    def __post_init__(self) -> None:
        shape, dimension = np.shape(self.observations), self.system.dimension
        if len(shape) != 2 or shape[0] < 2 or shape[1] != dimension:
            raise InputError(f"Give two or more rows of {dimension} observations, not {shape}.")
        if not np.isfinite(self.observations[0]).all():
            raise InputError("The first observation has a gap. Start the window at a complete one.")
        if not np.all(np.asarray(self.tolerance) > 0):
            raise InputError("The tolerance must be positive.")
        # Any complaint about the interval or the data surfaces here, before `run` would hide it.
        self.system.run(self.observations[0], self.interval, 1)

    @property
    def steps(self) -> int:
        """The number of intervals that the window spans."""
        return len(self.observations) - 1

    def run(self, start: States, steps: int | None = None) -> States:
        """The model's trajectory for `steps` intervals, or through the whole window."""
        steps = self.steps if steps is None else steps
        try:
            return self.system.run(start, self.interval, steps)
        except InputError:
            # Some systems refuse to blow up; to a search that is only a bad guess.
            return np.full((*start.shape[:-1], steps + 1, start.shape[-1]), np.nan)

    def shadowing_steps(self, start: States) -> int:
        """The last step up to which the run from `start` stays within the tolerance; -1 if none."""
        close = np.abs(self.run(start) - self.observations) <= self.tolerance
        within = (close | np.isnan(self.observations)).all(axis=1)
        return self.steps if within.all() else int(within.argmin()) - 1

    def misfits(self, start: States, steps: int) -> States:
        """Model minus observation up to `steps`, in tolerances, as one flat array."""
        observations = self.observations[: steps + 1]
        return ((self.run(start, steps) - observations) / self.tolerance)[~np.isnan(observations)]

    def sensitivities(self, start: States, steps: int) -> States:
        """The derivative of `misfits` by the start, `(misfit, dimension)`."""
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                matrices = propagators(self.system, self.run(start, steps), self.interval)
        except InputError as error:
            raise Diverged from error
        if not np.isfinite(matrices).all():
            raise Diverged
        matrices /= np.reshape(self.tolerance, (-1, 1))
        return matrices[~np.isnan(self.observations[: steps + 1])]


def delay_window(system: System, series: States, tolerance: float) -> Window:
    """The window of a model in delay space, in which each reading of `series` counts once."""
    delays = system.dimension
    if len(series) <= delays:
        raise InputError(f"A window needs more than the {delays} readings of its first state.")
    observations = np.full((len(series) - delays + 1, delays), np.nan)
    observations[0], observations[1:, -1] = series[:delays], series[delays:]
    return Window(system, observations, 1.0, tolerance)
