"""An assimilation window: a stretch of observations, and a trajectory's misfit to them."""

from dataclasses import dataclass

import numpy as np

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError
from bestmember.perturbations.propagator import propagators


class Diverged(ArithmeticError):
    """The error raised when a system's trajectory blows up from a start that a search tried."""


@dataclass(frozen=True, eq=False)
class Window:
    """An assimilation window: evenly spaced observations, and the system to be fitted to them.

    Parameters
    ----------
    system
        The dynamical system.
    observations
        The system's variables as observed, `(time, dimension)`, with NaN for what was not. The
        first row must be complete, since every search starts from it.
    interval
        The time between rows.
    tolerance
        The observational uncertainty: one number, or one for each variable.

    Raises
    ------
    InputError
        If the observations have the wrong shape or a gap in the first row, if the tolerance is not
        positive, or if the system cannot run for that interval.
    """

    system: System
    observations: States
    interval: float
    tolerance: float | States

    def __post_init__(self) -> None:
        shape, dimension = np.shape(self.observations), self.system.dimension
        if len(shape) != 2 or shape[0] < 2 or shape[1] != dimension:
            raise InputError(f"Give two or more rows of {dimension} observations, not {shape}.")
        if not np.isfinite(self.observations[0]).all():
            raise InputError("The first observation has a gap. Start the window at a complete one.")
        if not np.all(np.asarray(self.tolerance) > 0):
            raise InputError("The tolerance must be positive.")
        # `run` turns the system's errors into NaN, so let it object to the interval or data now.
        self.system.run(self.observations[0], self.interval, 1)

    @property
    def steps(self) -> int:
        """The number of intervals that the window spans."""
        return len(self.observations) - 1

    def run(self, start: States, steps: int | None = None) -> States:
        """Run the system from `start` for `steps` intervals, by default through the whole window.

        `start` is `(..., dimension)`, and the result `(..., steps + 1, dimension)`. It is all NaN
        if the system refuses the start, as some do when they blow up.
        """
        steps = self.steps if steps is None else steps
        try:
            return self.system.run(start, self.interval, steps)
        except InputError:
            # Some systems refuse to blow up; to a search that is only a bad guess.
            return np.full((*start.shape[:-1], steps + 1, start.shape[-1]), np.nan)

    def shadowing_steps(self, start: States) -> int:
        """Count the steps for which the trajectory from `start` stays within the tolerance.

        The result is 0 if only `start` itself is within the tolerance, and -1 if even that is not.
        """
        close = np.abs(self.run(start) - self.observations) <= self.tolerance
        within = (close | np.isnan(self.observations)).all(axis=1)
        return self.steps if within.all() else int(within.argmin()) - 1

    def misfits(self, start: States, steps: int) -> States:
        """Return the trajectory from `start` less the observations, in units of the tolerance.

        The result is flat, with one value for each observed variable at each time from 0 to
        `steps`.
        """
        observations = self.observations[: steps + 1]
        return ((self.run(start, steps) - observations) / self.tolerance)[~np.isnan(observations)]

    def sensitivities(self, start: States, steps: int) -> States:
        """Differentiate `misfits` with respect to `start`, giving `(misfit, dimension)`.

        Raises `Diverged` if the trajectory from `start` blows up within `steps`.
        """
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
    """Build the assimilation window of a scalar series, for a system in delay coordinates.

    A state of such a system is its last few readings. The first state is observed whole, and after
    that only the newest reading of each, so that every reading counts once.

    Parameters
    ----------
    system
        A system whose `dimension` is its number of delays, and whose unit of time is one reading.
    series
        The readings, `(time,)`.
    tolerance
        The uncertainty of a reading.

    Raises
    ------
    InputError
        If the series is no longer than one state.
    """
    delays = system.dimension
    if len(series) <= delays:
        raise InputError(f"A window needs more than the {delays} readings of its first state.")
    observations = np.full((len(series) - delays + 1, delays), np.nan)
    observations[0], observations[1:, -1] = series[:delays], series[delays:]
    return Window(system, observations, 1.0, tolerance)
