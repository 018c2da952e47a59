"""Archives of ensemble forecasts of the Lorenz-95 truth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive
from bestmember.dynamics.lorenz95 import SLOW, Lorenz95Model
from bestmember.dynamics.system import States, whole_steps
from bestmember.perturbations.ensembles import Scheme, Subspaces
from bestmember.studies.lorenz95.experiment.truth import (
    Period,
    Schedule,
    forecast_from_exact_starts,
    refit_closure,
    require_finite,
)
from bestmember.util.progress import track
from bestmember.util.seeds import stream

_TRAJECTORIES_AT_ONCE = 4096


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
        forecast_model: Lorenz95Model,
        past: States,
        interval: float,
        rng: np.random.Generator,
    ) -> States:
        """Project random perturbations onto the leading vectors of the scheme.

        `draws` and the result have the shape `(start, member, variable)`. `past`, of the shape
        `(start, time, variable)`, holds analyses `interval` apart, up to the one to perturb.
        """
        magnitude = float(np.sqrt(SLOW) * draws[:, 0].std())
        subspaces = Subspaces(forecast_model, interval, self.optimisation_time, magnitude)
        return subspaces.perturbations(self.scheme, past, draws, self.subspace_dimension, rng)


def make_forecast_models(
    printed: Lorenz95Model, replicates: int, refitted: xr.Dataset | None
) -> list[Lorenz95Model]:
    """Return each replicate's forecast model: `printed`, with any `refitted` closure put in."""
    if refitted is None:
        return [printed] * replicates
    pairs = zip(refitted["alpha"].data, refitted["beta"].data, strict=True)
    return [replace(printed, alpha=alpha, beta=beta) for alpha, beta in pairs]


def forecast_archive(
    truth: xr.Dataset,
    forecast_models: Sequence[Lorenz95Model],
    schedule: Schedule,
    period: Period,
    *,
    members: int,
    observation_noise: float,
    variables: int = 1,
    constraint: Constraint | None = None,
    best_guess: Literal["analysis", "perturbed"] = "analysis",
    seed: int,
) -> xr.Dataset:
    """Forecast one period of the truth from noisy analyses, and return the archive of forecasts.

    An analysis is the true state plus noise. Each member starts from the analysis plus further
    noise of the same size. A smaller ensemble is the first members of a larger one.

    Parameters
    ----------
    truth
        The result of `simulate_truth`.
    forecast_models
        One forecast model for each replicate of the truth.
    schedule, period
        When forecasts start, and whether to make the training or the validation forecasts.
    members
        The size of the ensemble.
    observation_noise
        The standard deviation of the analysis error, and of the members' perturbations.
    variables
        How many slow variables to keep. With more than one, the archive has a dimension `variable`.
    constraint
        The subspace onto which perturbations are projected, if any.
    best_guess
        Whether the best guess is the forecast from the `analysis`, or the first `perturbed` member.
    seed
        The root seed.
    """
    starts, leads = schedule.locate_starts(period), np.arange(schedule.leads + 1)
    x = truth["x"].to_numpy()
    # Trajectory 0 starts from the analysis, and the members follow it. They are integrated in
    # float64 and stored in float32, since nothing later amplifies the rounding.
    trajectories = np.empty((len(x), variables, len(starts), 1 + members, len(leads)), np.float32)
    step = max(1, _TRAJECTORIES_AT_ONCE // (1 + members))
    for replicate, forecast_model in enumerate(track(forecast_models, "Forecasting", len(x))):
        rng = stream(seed, "ensembles", period, replicate)
        noise = rng.normal(0, observation_noise, (1 + members, len(starts), SLOW))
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
            draws = constraint.project(draws, forecast_model, past, interval, rng)
        initial = analysis[:, None] + np.pad(draws, ((0, 0), (1, 0), (0, 0)))
        for first in range(0, len(starts), step):
            rows = slice(first, first + step)
            states = forecast_model.run(initial[rows], schedule.sampling_interval, schedule.leads)
            trajectories[replicate, :, rows] = np.moveaxis(states[..., :variables], -1, 0)
        require_finite(trajectories[replicate], "model_step")
    observed = np.moveaxis(x[:, starts[:, None] + leads, :variables], -1, 1)
    archive = make_archive(
        trajectories[..., 1:, :],
        observed.astype(np.float32),
        trajectories[..., 0 if best_guess == "analysis" else 1, :],
        init=schedule.to_times(starts),
        lead=schedule.to_times(leads),
        lead_units="1",
        replicate=truth["replicate"].to_numpy(),
        variable=truth["variable"].to_numpy()[:variables],
    )
    archive.attrs["title"] = f"Lorenz-95 {period} forecasts"
    return archive.squeeze("variable") if variables == 1 else archive


def forecast_period(
    truth: xr.Dataset,
    refitted: xr.Dataset | None,
    period: Period,
    *,
    model: Mapping[str, Any],
    schedule: Mapping[str, Any],
    constraint: Mapping[str, Any] | None,
    **ensemble: Any,
) -> xr.Dataset:
    """Make one period's archive of forecasts from plain settings, as a rule's script has them.

    Parameters
    ----------
    truth
        The result of `simulate_truth`.
    refitted
        The result of `refit_closure`, or None to use the closure in `model`.
    period
        Whether to make the training or the validation forecasts.
    model, schedule, constraint
        The keywords of `Lorenz95Model`, of `Schedule` and, if there is one, of `Constraint`.
    **ensemble
        The other keywords of `forecast_archive`.
    """
    models = make_forecast_models(Lorenz95Model(**model), truth.sizes["replicate"], refitted)
    subspace = Constraint(**constraint) if constraint else None
    return forecast_archive(
        truth, models, Schedule(**schedule), period, constraint=subspace, **ensemble
    )


def examine_closure(
    truth: xr.Dataset, *, model: Mapping[str, Any], schedule: Mapping[str, Any], closure: str
) -> tuple[xr.Dataset, xr.Dataset]:
    """Refit the closure (Fig. 2), and forecast from exact initial states (Fig. 3).

    `model` and `schedule` hold the keywords of `Lorenz95Model` and `Schedule`. The forecasts use
    the refitted closure if `closure` is "refitted", and otherwise the one in `model`.
    """
    starts = Schedule(**schedule)
    fitted = refit_closure(truth, starts)
    refitted = fitted if closure == "refitted" else None
    first = make_forecast_models(Lorenz95Model(**model), 1, refitted)[0]
    return fitted, forecast_from_exact_starts(truth, first, starts)
