"""The true trajectory of a twin experiment, and the times at which it is forecast."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.system import States, System, whole_steps
from bestmember.util.progress import track
from bestmember.util.seeds import stream

Period = Literal["training", "validation"]
#: A function that draws one state from which to start the truth.
InitialState = Callable[[np.random.Generator], States]

# The truth is made in parts, so that it can show progress, and stops soon after it blows up.
_SAMPLES_AT_ONCE = 500


@dataclass(frozen=True)
class Schedule:
    """The times at which forecasts start and verify, in the system's own time units.

    The truth is stored every `sampling_interval`. Forecasts start `start_spacing` apart, and the
    first validation forecast starts after the last training forecast has verified.
    """

    sampling_interval: float
    longest_lead: float
    start_spacing: float
    training_forecasts: int
    validation_forecasts: int

    @property
    def leads(self) -> int:
        """The number of stored states that a forecast covers after its start."""
        return whole_steps(self.longest_lead, self.sampling_interval)

    def locate_starts(self, period: Period) -> np.ndarray:
        """Return the index in the stored truth at which each forecast of the period starts."""
        spacing = whole_steps(self.start_spacing, self.sampling_interval)
        training = spacing * np.arange(self.training_forecasts)
        if period == "training":
            return training
        return training[-1] + self.leads + spacing * np.arange(1, self.validation_forecasts + 1)

    def to_times(self, samples: np.ndarray) -> np.ndarray:
        """Convert counts of sampling intervals to times."""
        return np.round(samples * self.sampling_interval, 10)


def draw_start(rng: np.random.Generator, dimension: int) -> States:
    """Draw the default start of a truth: each variable is normal, with standard deviation 0.1."""
    return rng.normal(0, 0.1, dimension)


def integrate_truth(
    system: System,
    schedule: Schedule,
    *,
    spin_up: float,
    replicates: int,
    seed: int,
    initial_state: InitialState | None = None,
) -> States:
    """Integrate a system from a random start, for as long as the schedule needs.

    Parameters
    ----------
    system
        The system that plays the truth.
    schedule
        When the forecasts start, which sets the length and the sampling of the truth.
    spin_up
        The time that is discarded after the random start.
    replicates, seed
        The number of independent truths, and the root seed.
    initial_state
        Draws a start, in place of `draw_start`.

    Returns
    -------
    The states, of shape `(replicate, time, variable)`.
    """
    draw = initial_state or (lambda rng: draw_start(rng, system.dimension))
    starts = np.stack([draw(stream(seed, "truth", r)) for r in range(replicates)])
    samples = int(schedule.locate_starts("validation")[-1]) + schedule.leads
    states = np.empty((replicates, samples + 1, system.dimension))
    # Every system is asked for one interval only, since a map may know no other.
    interval = schedule.sampling_interval
    states[:, 0] = system.run(starts, interval, whole_steps(spin_up, interval))[:, -1]
    parts = range(0, samples, _SAMPLES_AT_ONCE)
    for first in track(parts, "Integrating the truth", len(parts)):
        count = min(_SAMPLES_AT_ONCE, samples - first)
        states[:, first : first + count + 1] = system.run(states[:, first], interval, count)
    return states


def label_truth(x: States, schedule: Schedule, title: str, meaning: str) -> xr.Dataset:
    """Label true states as the variable `x`, on `(replicate, model_time, variable)`.

    Parameters
    ----------
    x
        The result of `integrate_truth`, or the variables of it that the forecast model has.
    schedule
        The schedule by which it was integrated.
    title, meaning
        The title of the dataset, and the long name of `x`.
    """
    replicates, samples, variables = x.shape
    times = schedule.to_times(np.arange(samples))
    return xr.Dataset(
        {"x": variable(("replicate", "model_time", "variable"), x, meaning)},
        {
            "replicate": variable("replicate", np.arange(replicates), "replicate"),
            "model_time": variable("model_time", times, "model time"),
            "variable": variable("variable", np.arange(1, variables + 1), "index i of X"),
        },
        {"title": title},
    )
