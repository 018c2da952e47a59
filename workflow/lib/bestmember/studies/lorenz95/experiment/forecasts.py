"""Forecasts of the Lorenz-95 truth, by the model with the printed or a refitted closure."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from bestmember.dynamics.lorenz95 import Lorenz95Model
from bestmember.studies.lorenz95.experiment.truth import refit_closure
from bestmember.twin.checking import CheckedSystem
from bestmember.twin.forecasts import Constraint, forecast_archive, forecast_from_exact_starts
from bestmember.twin.truth import Period, Schedule


def make_forecast_models(
    model: Mapping[str, Any], replicates: int, refitted: xr.Dataset | None
) -> list[CheckedSystem]:
    """Return each replicate's `Lorenz95Model(**model)`, with any `refitted` closure put in."""
    models = [Lorenz95Model(**model)] * replicates
    if refitted is not None:
        pairs = zip(refitted["alpha"].data, refitted["beta"].data, strict=True)
        models = [replace(models[0], alpha=alpha, beta=beta) for alpha, beta in pairs]
    advice = "Shorten `lorenz95.model_step`."
    return [CheckedSystem(each, "The forecast model", advice) for each in models]


def forecast_period(
    truth: xr.Dataset,
    refitted: xr.Dataset | None,
    period: Period,
    *,
    model: Mapping[str, Any],
    schedule: Mapping[str, Any],
    constraint: Mapping[str, Any] | None = None,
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
    models = make_forecast_models(model, truth.sizes["replicate"], refitted)
    ensemble["constraint"] = Constraint(**constraint) if constraint else None
    ensemble["most_escaping"] = 0  # The model's equations are bounded, so only a long step escapes.
    return forecast_archive(
        truth, models, Schedule(**schedule), period, name="Lorenz-95", **ensemble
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
    first = make_forecast_models(model, 1, fitted if closure == "refitted" else None)[0]
    return fitted, forecast_from_exact_starts(truth, first, starts)
