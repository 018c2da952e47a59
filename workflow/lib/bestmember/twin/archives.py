"""Make the archives of a twin experiment from a truth and a forecast model."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
import xarray as xr

from bestmember.dynamics.system import States, System, whole_steps
from bestmember.errors import InputError, warn
from bestmember.twin.checking import CheckedSystem
from bestmember.twin.forecasts import forecast_archive
from bestmember.twin.notes import describe_redrawing
from bestmember.twin.truth import (
    InitialState,
    Period,
    Schedule,
    draw_start,
    integrate_truth,
    label_truth,
)
from bestmember.util.seeds import stream

#: A function from true states, with their variables on the last axis, to the forecast model's.
Projection = Callable[[States], States]


@dataclass(frozen=True)
class Truth:
    """The system that plays the truth, with the ways in which it is started and observed."""

    system: CheckedSystem
    initial_state: InitialState | None = None
    project: Projection | None = None

    def simulate(
        self, schedule: Schedule, *, spin_up: float, replicates: int, seed: int
    ) -> xr.Dataset:
        """Integrate the system from a random start for each replicate, as far as `schedule` needs.

        The first `spin_up` time units are discarded. The result holds `x(replicate, model_time,
        variable)`: the states as projected onto the forecast model's variables.
        """
        self.probe(schedule.sampling_interval)
        states = integrate_truth(
            self.system,
            schedule,
            spin_up=spin_up,
            replicates=replicates,
            seed=seed,
            initial_state=self.initial_state,
        )
        return label_truth(self._project(states), schedule, "The truth", "true variables")

    def probe(self, interval: float) -> States:
        """Try the system and its functions on a few starts, and raise `InputError` for any fault.

        Returns those starts, `(row, variable)`, projected onto the forecast model's variables.
        """
        dimension, rng = self.system.dimension, stream(0, "probe")
        draw = self.initial_state or (lambda rng: draw_start(rng, dimension))
        # With as many rows as variables, a transposed result would have the right shape.
        starts = [np.asarray(draw(rng)) for _ in range(3 if dimension == 2 else 2)]
        if starts[0].shape != (dimension,) or starts[0].dtype.kind not in "fiu":
            raise InputError(
                f"{self.system.label} has {dimension} variables, so `initial_state` must return "
                f"{dimension} numbers. It returned {starts[0].dtype} values of shape "
                f"{starts[0].shape}."
            )
        self.system.probe(np.stack(starts), interval)
        return self._project(np.stack(starts))

    def _project(self, states: States) -> States:
        if self.project is None:
            return states
        rows = states.reshape(-1, states.shape[-1])
        projected = np.asarray(self.project(rows), dtype=np.float64)
        if projected.shape[:-1] != rows.shape[:-1]:
            raise InputError(
                f"{self.system.label}: `project` returned the shape {projected.shape} for states "
                f"of shape {rows.shape}. It may change only the last axis, which holds the "
                "variables."
            )
        if not np.isfinite(projected).all():
            raise InputError(f"{self.system.label}: `project` returned values that are not finite.")
        return projected.reshape(*states.shape[:-1], -1)


def probe_forecast_model(
    forecast_model: CheckedSystem, true_states: States, interval: float, scored_variable: int
) -> None:
    """Raise `InputError` unless a forecast model can run from these `(row, variable)` states."""
    own, true = forecast_model.dimension, true_states.shape[-1]
    if own > true:
        raise InputError(
            f"{forecast_model.label} has {own} variables, and the truth only {true}. Check each "
            "`dimension`, or give a function `project` that turns true states into the model's."
        )
    if scored_variable > own:
        raise InputError(
            f"{forecast_model.label} has {own} variables, but `scored_variable` is "
            f"{scored_variable}."
        )
    forecast_model.probe(true_states[:, :own], interval)


def simulate_archives(
    truth: System,
    model: System,
    *,
    sampling_interval: float,
    longest_lead: float,
    observation_noise: float,
    members: int = 32,
    training_forecasts: int = 1000,
    validation_forecasts: int = 1000,
    start_spacing: float | None = None,
    spin_up: float | None = None,
    scored_variable: int = 1,
    initial_state: InitialState | None = None,
    project: Projection | None = None,
    replicates: int = 1,
    seed: int = 0,
) -> tuple[xr.Dataset, xr.Dataset]:
    """Forecast one system with another, and return the training and the validation archive.

    The truth is integrated from a random start. Each forecast's *analysis* is the true state plus
    noise. The best guess starts from the analysis, and each member from the analysis plus further
    noise. The numbers are those that `./run systems` gives for the same settings. If the model runs
    off toward infinity from a few of the starts, their noise is drawn again, with a warning.

    Parameters
    ----------
    truth, model
        The system that plays reality, and the one that forecasts it. Each is an `ODE`, or any other
        object with a `dimension` and a method `run(states, interval, samples)`.
    sampling_interval
        The time between leads. The other times are whole multiples of it.
    longest_lead
        The length of a forecast.
    observation_noise
        The standard deviation of the analysis error, and of the members' perturbations.
    members
        The size of the ensemble.
    training_forecasts, validation_forecasts
        The number of forecasts in each archive. Validation starts after training has verified.
    start_spacing
        The time between forecasts. By default it is about a quarter of `longest_lead`.
    spin_up
        The time that is discarded after the random start. By default 12.5 times `longest_lead`.
    scored_variable
        The variable of the model that the archives hold, counting from 1.
    initial_state
        A function that takes a NumPy random generator and draws the truth's start. By default each
        variable is normal, with mean 0 and standard deviation 0.1.
    project
        A function from true states to the model's, both with their variables on the last axis.
        By default the model has the truth's first variables.
    replicates
        The number of independent repeats. With more than one, there is a dimension `replicate`.
    seed
        The seed of every random draw.

    Raises
    ------
    InputError
        If a setting is not valid, or a system blows up or returns the wrong shape.

    Examples
    --------
    >>> from bestmember.dynamics.lorenz63 import Lorenz63
    >>> training, validation = simulate_archives(
    ...     Lorenz63(r=28), Lorenz63(r=29), sampling_interval=0.1, longest_lead=2,
    ...     observation_noise=0.2, members=8, training_forecasts=200, validation_forecasts=50,
    ... )
    >>> dict(validation["forecast"].sizes)
    {'init': 50, 'member': 8, 'lead': 21}
    """
    from bestmember.config.systems import derive_times  # A plug-in need not wait for pydantic.

    _require_positive(Real, sampling_interval=sampling_interval, longest_lead=longest_lead)
    usual = derive_times(sampling_interval, longest_lead)
    spacing = usual["start_spacing"] if start_spacing is None else start_spacing
    spin_up = usual["spin_up"] if spin_up is None else spin_up
    _require_multiples(
        sampling_interval, longest_lead=longest_lead, start_spacing=spacing, spin_up=spin_up
    )
    _require_positive(
        Integral,
        members=members,
        training_forecasts=training_forecasts,
        validation_forecasts=validation_forecasts,
        scored_variable=scored_variable,
        replicates=replicates,
    )
    if observation_noise != 0:
        _require_positive(Real, observation_noise=observation_noise)
    advice = "Shorten its `step`, check its parameters, or "
    source = Truth(
        CheckedSystem(truth, "The truth", f"{advice}give an `initial_state`."),
        initial_state,
        project,
    )
    checked = CheckedSystem(model, "The model", f"{advice}lower `observation_noise`.")
    probe_forecast_model(
        checked, source.probe(sampling_interval), sampling_interval, scored_variable
    )
    schedule = Schedule(
        sampling_interval, longest_lead, spacing, training_forecasts, validation_forecasts
    )
    states = source.simulate(schedule, spin_up=spin_up, replicates=replicates, seed=seed)

    def forecast(period: Period) -> xr.Dataset:
        archive = forecast_archive(
            states,
            [checked] * replicates,
            schedule,
            period,
            members=members,
            observation_noise=observation_noise,
            scored_variable=scored_variable,
            name="Simulated",
            seed=seed,
        )
        return archive.squeeze("replicate") if replicates == 1 else archive

    training, validation = forecast("training"), forecast("validation")
    if redrawing := describe_redrawing(validation) or describe_redrawing(training):
        warn(redrawing)
    return training, validation


def _require_positive(kind: type, **values: float) -> None:
    for name, value in values.items():
        if not isinstance(value, kind) or not 0 < value < math.inf:
            noun = "a whole number" if kind is Integral else "a number"
            raise InputError(f"`{name}` must be {noun} above 0, not {value!r}.")


def _require_multiples(interval: float, **times: float) -> None:
    _require_positive(Real, **times)
    for name, time in times.items():
        try:
            whole_steps(time, interval)
        except InputError:
            raise InputError(
                f"`{name}` ({time:g}) is not a whole multiple of `sampling_interval` "
                f"({interval:g})."
            ) from None
