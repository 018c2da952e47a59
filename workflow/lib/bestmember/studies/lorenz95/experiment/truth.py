"""The true trajectory of the two-scale Lorenz-95 system, and the closure that is fitted to it.

The closure is the straight line, αX + β, by which the forecast model replaces the effect of the
fast variables on each slow variable X.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz95 import SLOW, Lorenz95, Lorenz95Model, fit_closure
from bestmember.dynamics.system import whole_steps
from bestmember.errors import InputError
from bestmember.util.seeds import stream

Period = Literal["training", "validation"]

_EXAMPLES = 4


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


def simulate_truth(
    system: Lorenz95, schedule: Schedule, *, spin_up: float, replicates: int, seed: int
) -> xr.Dataset:
    """Integrate the two-scale system from a random start, for as long as the schedule needs.

    Parameters
    ----------
    system
        The two-scale system, eqs. 2 and 3 of the paper.
    schedule
        When the forecasts start, which sets the length and the sampling of the truth.
    spin_up
        The time that is discarded after the random start.
    replicates, seed
        The number of independent truths, and the root seed.

    Returns
    -------
    xr.Dataset
        The slow variables `x` and the fast ones' effect on them, `coupling`, both on `(replicate,
        model_time, variable)`; and the `amplitude` and `time_scale` of each kind of variable.

    Raises
    ------
    InputError
        If the integration blows up.
    """
    starts = np.stack(
        [stream(seed, "truth", r).normal(0, 0.1, system.dimension) for r in range(replicates)]
    )
    samples = int(schedule.locate_starts("validation")[-1]) + schedule.leads
    states = system.run(system.run(starts, spin_up, 1)[:, 1], schedule.sampling_interval, samples)
    require_finite(states, "truth_step")
    thinned = states[:, :: max(1, samples // 2000)]
    amplitude, rate = _std_by_scale(thinned), _std_by_scale(system.tendency(thinned))
    dims = ("replicate", "model_time", "variable")
    return xr.Dataset(
        {
            "x": variable(dims, states[..., :SLOW], "slow variables"),
            "coupling": variable(dims, system.coupling(states), "last term of eq. 2"),
            "amplitude": variable(("replicate", "scale"), amplitude, "standard deviation"),
            "time_scale": variable(
                ("replicate", "scale"), amplitude / rate, "standard deviation over that of tendency"
            ),
        },
        {
            "replicate": variable("replicate", np.arange(replicates), "replicate"),
            "model_time": variable(
                "model_time", schedule.to_times(np.arange(samples + 1)), "model time"
            ),
            "variable": variable("variable", np.arange(1, SLOW + 1), "index i of X"),
            "scale": ("scale", ["slow", "fast"], {"long_name": "kind of variable"}),
        },
        {"title": "The two-scale Lorenz-95 truth"},
    )


def refit_closure(truth: xr.Dataset, schedule: Schedule) -> xr.Dataset:
    """Fit the closure's slope `alpha` and intercept `beta` to each replicate's training period."""
    training = truth.isel(
        model_time=slice(schedule.locate_starts("training")[-1] + schedule.leads + 1)
    )
    alpha, beta = np.transpose(
        [
            fit_closure(*pair)
            for pair in zip(training["x"].data, training["coupling"].data, strict=True)
        ]
    )
    return xr.Dataset(
        {
            "alpha": variable("replicate", alpha, "slope of the closure"),
            "beta": variable("replicate", beta, "intercept of the closure"),
        },
        {"replicate": truth["replicate"]},
    )


def forecast_from_exact_starts(
    truth: xr.Dataset, forecast_model: Lorenz95Model, schedule: Schedule
) -> xr.Dataset:
    """Make four forecasts of the first replicate's X1 that start with no error, for Fig. 3."""
    x, validation = truth["x"].data[0], schedule.locate_starts("validation")
    starts = validation[np.arange(_EXAMPLES) * len(validation) // _EXAMPLES]
    leads = np.arange(schedule.leads + 1)
    forecast = forecast_model.run(x[starts], schedule.sampling_interval, schedule.leads)
    return xr.Dataset(
        {
            "forecast": variable(("init", "lead"), forecast[..., 0], "X1 forecast by eq. 4"),
            "observed": variable(("init", "lead"), x[starts[:, None] + leads, 0], "true X1"),
        },
        {
            "init": variable("init", schedule.to_times(starts), "start of the forecast"),
            "lead": variable("lead", schedule.to_times(leads), "lead time"),
        },
    )


def require_finite(states: np.ndarray, step: str) -> None:
    """Raise `InputError` if any state is not finite, naming `step` as the setting to shorten."""
    if not np.isfinite(states).all():
        raise InputError(f"The integration blew up. Shorten `lorenz95.{step}`.")


def _std_by_scale(states: np.ndarray) -> np.ndarray:
    return np.stack([states[..., :SLOW].std((1, 2)), states[..., SLOW:].std((1, 2))], -1)
