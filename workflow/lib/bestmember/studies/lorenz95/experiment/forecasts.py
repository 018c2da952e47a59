"""Archives of ensemble forecasts of the Lorenz-95 truth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive
from bestmember.dynamics.lorenz95 import SLOW, Lorenz95Model
from bestmember.dynamics.system import States, whole_steps
from bestmember.perturbations.ensembles import Scheme, Subspaces
from bestmember.studies.lorenz95.experiment.truth import (
    Period,
    Schedule,
    exact_start_forecasts,
    refit_closure,
    require_finite,
)
from bestmember.util.progress import track
from bestmember.util.seeds import stream

_TRAJECTORIES_AT_ONCE = 4096


@dataclass(frozen=True)
class Constraint:
    """The subspace onto which the members' noise is projected (Smith and Gilmour, section 2.2)."""

    scheme: Scheme
    subspace_dimension: int
    optimisation_time: float
    history_time: float

    def applied(
        self,
        draws: States,
        model: Lorenz95Model,
        past: States,
        interval: float,
        rng: np.random.Generator,
    ) -> States:
        """`draws(start, member, variable)`, constrained about the analyses that end `past`."""
        magnitude = float(np.sqrt(SLOW) * draws[:, 0].std())
        subspaces = Subspaces(model, interval, self.optimisation_time, magnitude)
        return subspaces.perturbations(self.scheme, past, draws, self.subspace_dimension, rng)


def forecast_models(
    printed: Lorenz95Model, replicates: int, refitted: xr.Dataset | None
) -> list[Lorenz95Model]:
    """Each replicate's model: the printed one, or that with its own refitted closure."""
    if refitted is None:
        return [printed] * replicates
    pairs = zip(refitted["alpha"].data, refitted["beta"].data, strict=True)
    return [replace(printed, alpha=alpha, beta=beta) for alpha, beta in pairs]


def forecast_archive(
    truth: xr.Dataset,
    models: Sequence[Lorenz95Model],
    schedule: Schedule,
    period: Period,
    *,
    members: int,
    observation_noise: float,
    variables: int = 1,
    constraint: Constraint | None = None,
    seed: int,
) -> xr.Dataset:
    """Forecasts of the first `variables` slow variables, from noisy analyses of the truth.

    The best guess starts from the analysis, and each member from the analysis plus noise like its
    error. A smaller ensemble is the first members of a larger one.
    """
    starts, leads = schedule.starts(period), np.arange(schedule.leads + 1)
    x = truth["x"].to_numpy()
    # Integrated in float64, stored in float32: nothing later amplifies the rounding.
    runs = np.empty((len(x), variables, len(starts), 1 + members, len(leads)), np.float32)
    step = max(1, _TRAJECTORIES_AT_ONCE // (1 + members))
    for replicate, model in enumerate(track(models, "Forecasting", len(models))):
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
            draws = constraint.applied(draws, model, past, interval, rng)
        initial = analysis[:, None] + np.pad(draws, ((0, 0), (1, 0), (0, 0)))
        for first in range(0, len(starts), step):
            rows = slice(first, first + step)
            states = model.run(initial[rows], schedule.sampling_interval, schedule.leads)
            runs[replicate, :, rows] = np.moveaxis(states[..., :variables], -1, 0)
        require_finite(runs[replicate], "model_step")
    observed = np.moveaxis(x[:, starts[:, None] + leads, :variables], -1, 1)
    archive = make_archive(
        runs[..., 1:, :],
        observed.astype(np.float32),
        runs[..., 0, :],
        init=schedule.times(starts),
        lead=schedule.times(leads),
        lead_units="1",
        replicate=truth["replicate"].to_numpy(),
        variable=truth["variable"].to_numpy()[:variables],
    )
    archive.attrs["title"] = f"Lorenz-95 {period} forecasts"
    return archive.squeeze("variable") if variables == 1 else archive


def period_archive(
    truth: xr.Dataset,
    refitted: xr.Dataset | None,
    period: Period,
    *,
    model: Mapping[str, Any],
    schedule: Mapping[str, Any],
    constraint: Mapping[str, Any] | None,
    **ensemble: Any,
) -> xr.Dataset:
    """`forecast_archive` from plain settings, with the `refitted` closure if there is one."""
    models = forecast_models(Lorenz95Model(**model), truth.sizes["replicate"], refitted)
    subspace = Constraint(**constraint) if constraint else None
    return forecast_archive(
        truth, models, Schedule(**schedule), period, constraint=subspace, **ensemble
    )


def closure_and_exact_starts(
    truth: xr.Dataset, *, model: Mapping[str, Any], schedule: Mapping[str, Any], closure: str
) -> tuple[xr.Dataset, xr.Dataset]:
    """The refitted closure, and forecasts from exact states with the `closure` that is in use."""
    starts = Schedule(**schedule)
    fitted = refit_closure(truth, starts)
    first = forecast_models(Lorenz95Model(**model), 1, fitted if closure == "refitted" else None)[0]
    return fitted, exact_start_forecasts(truth, first, starts)
