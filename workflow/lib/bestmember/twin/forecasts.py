"""Archives of ensemble forecasts of a twin experiment's truth."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive, variable
from bestmember.dynamics.system import States, System, whole_steps
from bestmember.perturbations.ensembles import Scheme, Subspaces
from bestmember.twin.checking import CheckedSystem
from bestmember.twin.truth import Period, Schedule
from bestmember.util.progress import track
from bestmember.util.seeds import stream

_TRAJECTORIES_AT_ONCE = 4096
_VALUES_AT_ONCE = 2**24
_EXAMPLES = 4
# A forecast has escaped if it gets this many times as far from zero as the truth ever does.
_ESCAPE = 100
_MOST_REDRAWS = 50


@dataclass(frozen=True)
class Constraint:
    """A subspace onto which perturbations are projected (Smith and Gilmour, section 2.2)."""

    scheme: Scheme
    subspace_dimension: int
    optimisation_time: float
    history_time: float

    def project(
        self,
        draws: States,
        forecast_model: System,
        past: States,
        interval: float,
        rng: np.random.Generator,
    ) -> States:
        """Project random perturbations onto the leading vectors of the scheme.

        `draws` and the result have the shape `(start, member, variable)`. `past`, of the shape
        `(start, time, variable)`, holds analyses `interval` apart, up to the one to perturb.
        """
        magnitude = float(np.sqrt(forecast_model.dimension) * draws[:, 0].std())
        subspaces = Subspaces(forecast_model, interval, self.optimisation_time, magnitude)
        return subspaces.perturbations(self.scheme, past, draws, self.subspace_dimension, rng)


def forecast_archive(
    truth: xr.Dataset,
    forecast_models: Sequence[CheckedSystem],
    schedule: Schedule,
    period: Period,
    *,
    members: int,
    observation_noise: float,
    scored_variable: int = 1,
    variables: int = 1,
    constraint: Constraint | None = None,
    best_guess: Literal["analysis", "perturbed"] = "analysis",
    most_escaping: float = 0.25,
    name: str,
    seed: int,
) -> xr.Dataset:
    """Forecast one period of the truth from noisy analyses, and return the archive of forecasts.

    An analysis is the true state plus noise. Each member starts from the analysis plus further
    noise of the same size. A smaller ensemble is the first members of a larger one.

    Noise can put a start where the forecast model runs off to infinity, however short its step.
    The noise of such a start is drawn again, and the archive's attribute `redrawn_share` then gives
    the share of starts to which that happened.

    Parameters
    ----------
    truth
        The result of `label_truth`. The forecast model has its first variables, or all of them.
    forecast_models
        One forecast model for each replicate of the truth.
    schedule, period
        When forecasts start, and whether to make the training or the validation forecasts.
    members
        The size of the ensemble.
    observation_noise
        The standard deviation of the analysis error, and of the members' perturbations.
    scored_variable, variables
        The first variable to keep, counting from 1, and how many to keep at most. After the last
        variable comes the first. With more than one, the archive has a dimension `variable`.
    constraint
        The subspace onto which perturbations are projected, if any.
    best_guess
        Whether the best guess is the forecast from the `analysis`, or the first `perturbed` member.
    most_escaping
        The share of such starts above which the model has blown up, which raises `InputError`.
    name
        What the archive's title calls the system.
    seed
        The root seed.
    """
    starts, leads = schedule.locate_starts(period), np.arange(schedule.leads + 1)
    dimension = forecast_models[0].dimension
    x = truth["x"][..., :dimension].to_numpy()
    kept = np.roll(np.arange(dimension), 1 - scored_variable)[:variables]
    # Trajectory 0 starts from the analysis, and the members follow it. They are integrated in
    # float64 and stored in float32, since nothing later amplifies the rounding.
    trajectories = np.empty((len(x), len(kept), len(starts), 1 + members, len(leads)), np.float32)
    limit = _ESCAPE * (max(-x.min(), x.max()) + observation_noise)

    def perturb(replicate: int, noise: States) -> States:
        """Turn noise `(member, start, variable)` into states `(start, member, variable)`."""
        analysis = x[replicate, starts] + noise[0]
        draws = noise[1:].swapaxes(0, 1)
        if constraint and observation_noise:
            rng, interval = stream(seed, "history", period, replicate), schedule.sampling_interval
            # The very first start has no past, and repeats its own state.
            back = np.arange(-whole_steps(constraint.history_time, interval), 0)
            past = x[replicate, np.maximum(starts[:, None] + back, 0)]
            past = np.hstack(
                [past + rng.normal(0, observation_noise, past.shape), analysis[:, None]]
            )
            draws = constraint.project(draws, forecast_models[replicate], past, interval, rng)
        return analysis[:, None] + np.pad(draws, ((0, 0), (1, 0), (0, 0)))

    shape, escaped_shares = (1 + members, len(starts), dimension), []
    for replicate, forecast_model in enumerate(track(forecast_models, "Forecasting", len(x))):
        noise = stream(seed, "ensembles", period, replicate).normal(0, observation_noise, shape)
        due = np.ones((len(starts), 1 + members), bool)
        for attempt in count():
            initial, out = perturb(replicate, noise), trajectories[replicate]
            escaped = _integrate(forecast_model, initial, due, schedule, limit, kept, out)
            if attempt == 0:
                escaped_shares.append(escaped.mean())
            if not escaped.any():
                break
            if escaped_shares[-1] > most_escaping or attempt == _MOST_REDRAWS:
                evidence = f"{escaped_shares[-1]:.1%} of its forecasts passed ±{limit:.4g}"
                raise forecast_model.explain_blow_up(evidence)
            rng = stream(seed, "redrawn", period, replicate, attempt)
            noise[escaped.T] = rng.normal(0, observation_noise, shape)[escaped.T]
            due = escaped | escaped[:, :1]  # A new analysis moves all of its members.
    observed = np.moveaxis(x[..., kept][:, starts[:, None] + leads], -1, 1)
    archive = make_archive(
        trajectories[..., 1:, :],
        observed.astype(np.float32),
        trajectories[..., 0 if best_guess == "analysis" else 1, :],
        init=schedule.to_times(starts),
        lead=schedule.to_times(leads),
        lead_units="1",
        replicate=truth["replicate"].to_numpy(),
        variable=truth["variable"].to_numpy()[kept],
    )
    archive.attrs["title"] = f"{name} {period} forecasts"
    if any(escaped_shares):
        archive.attrs["redrawn_share"] = float(np.mean(escaped_shares))
    return archive.squeeze("variable") if len(kept) == 1 else archive


def _integrate(
    forecast_model: CheckedSystem,
    initial: States,
    due: np.ndarray,
    schedule: Schedule,
    limit: float,
    kept: np.ndarray,
    out: np.ndarray,
) -> np.ndarray:
    """Forecast from the starts that are `due`, and return which of them pass `limit` in size.

    `due` and the result have the shape `(start, member)`. The variables `kept` are written to
    `out`, of the shape `(variable, start, member, lead)`.
    """
    escaped, (starts, members) = np.zeros_like(due), np.nonzero(due)
    values = (schedule.leads + 1) * forecast_model.dimension
    step = max(1, min(_TRAJECTORIES_AT_ONCE, _VALUES_AT_ONCE // values))
    for first in range(0, len(starts), step):
        part = starts[first : first + step], members[first : first + step]
        paths = forecast_model.run_unbounded(
            initial[part], schedule.sampling_interval, schedule.leads
        )
        if not -limit <= paths.min() <= paths.max() <= limit:
            escaped[part] = lost = np.asarray(~(np.abs(paths) <= limit).all((1, 2)))
            paths = np.where(lost[:, None, None], np.nan, paths)
        out[:, *part] = np.moveaxis(paths[..., kept], -1, 0)
    return escaped


def forecast_from_exact_starts(
    truth: xr.Dataset, forecast_model: System, schedule: Schedule, scored_variable: int = 1
) -> xr.Dataset:
    """Make four forecasts of the first replicate that start with no error, for Fig. 3.

    The arguments are those of `forecast_archive`, but there is one forecast model.
    """
    x = truth["x"][0, :, : forecast_model.dimension].to_numpy()
    validation, scored = schedule.locate_starts("validation"), scored_variable - 1
    starts = validation[np.arange(_EXAMPLES) * len(validation) // _EXAMPLES]
    leads, dims = np.arange(schedule.leads + 1), ("init", "lead")
    forecast = forecast_model.run(x[starts], schedule.sampling_interval, schedule.leads)
    observed = x[starts[:, None] + leads, scored]
    return xr.Dataset(
        {
            "forecast": variable(dims, forecast[..., scored], f"forecast X{scored_variable}"),
            "observed": variable(dims, observed, f"true X{scored_variable}"),
        },
        {
            "init": variable("init", schedule.to_times(starts), "start of the forecast"),
            "lead": variable("lead", schedule.to_times(leads), "lead time"),
        },
    )
