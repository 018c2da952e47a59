"""Forecast and score an event: a value above a threshold, or below it."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, further_dims, variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.predict import Predictor
from bestmember.chain.thresholds_and_bins import align_threshold
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError, warn
from bestmember.util.missing import mask_missing
from bestmember.verification.bootstrap import blocks_of, mean_fields
from bestmember.verification.decisions import measure_decisions
from bestmember.verification.events import Level, Side, event_limit
from bestmember.verification.resampled import Resampler
from bestmember.verification.value import checked_cost_loss

#: The name under which a block holds the limits of events.
LIMIT = "limit of the event"


def forecast_probability(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    threshold: Level,
    *,
    below: Side = False,
    any_size: bool = False,
) -> xr.DataArray:
    """Compute the exact probability of an event in each forecast of an archive.

    Parameters
    ----------
    archive
        The forecasts.
    model
        The result of `fit`, or `None` for the raw ensemble.
    threshold, below
        The event is a value strictly above the threshold, or with `below` strictly under it. The
        threshold may vary along the archive's dimensions, as a seasonal one does. Along a dimension
        of their own, the two give several events in one pass.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.

    Returns
    -------
    Probabilities, on the archive's dimensions less `member`, and any dimension of the events.
    """
    return event_probability(Predictor(archive, model, any_size=any_size), threshold, below=below)


def event_probability(predictor: Predictor, threshold: Level, *, below: Side) -> xr.DataArray:
    """Compute the probability of a value strictly above or `below` a threshold.

    This is `forecast_probability` for a ready `Predictor`, which holds the forecasts and the model.
    """
    limit = event_limit(threshold, below=below)
    events = {str(d): size for d, size in limit.sizes.items() if d not in predictor.archive.dims}
    sides = xr.DataArray(below).variable.set_dims(events).to_numpy().ravel()

    def probability(block: Block, mixture: Mixture) -> Fields:
        values = block_probability(block, mixture, sides)
        shape = (*block.observed.shape, *events.values())
        dims = ("init", "space", *events)
        return {"probability": variable(dims, values.reshape(shape), "probability of the event")}

    extra_inputs = limit_input(limit, predictor.archive, events)
    found = predictor.map(
        probability, "Finding probabilities", extra_inputs=extra_inputs, warn_of_blanks=True
    )["probability"]
    return found.assign_coords({dim: limit[dim] for dim in events if dim in limit.coords})


def score_event(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    threshold: Level,
    *,
    block: float = 10,
    **settings: Any,
) -> xr.Dataset:
    """Score a model's forecasts of one event, such as frost, at each station and lead.

    Parameters
    ----------
    archive, model
        The forecasts with their observations, and the result of `fit` or `None` for no dressing.
    threshold
        The event is a value strictly above this.
    block
        The length of the bootstrap's blocks, in days.
    **settings
        `below`, `cost_loss`, `resamples` and `seed`, as in `measure_event`, whose result this is.
    """
    return measure_event(Predictor(archive, model), threshold, block_length=block, **settings)


def measure_event(
    predictor: Predictor,
    threshold: Level,
    *,
    below: bool = False,
    cost_loss: Sequence[float] = (),
    block_length: float = 10,
    resamples: int = 50,
    seed: int = 0,
) -> xr.Dataset:
    """Compute the Brier score, skill and economic value of the forecasts of one event.

    Parameters
    ----------
    predictor
        The forecasts with their observations, and their model.
    threshold, below
        The event is a value strictly above the threshold, or with `below` strictly under it.
    cost_loss
        Users' ratios of the cost of protection to the loss that it prevents.
    block_length, resamples, seed
        The bootstrap's blocks in days, the number of its resamples, and their seed.

    Returns
    -------
    `mean`, `std_error` and `cases` along `score`. The scores are `base_rate`, `brier`,
    `brier_skill`, `roc_area`, and for each ratio, say 0.1, `value_0.1` and `potential_value_0.1`.
    Skill and value are measured against the base rate of the same cases.
    """
    archive = predictor.archive
    check_archive(archive, observed=True)
    ratios = sorted(set(checked_cost_loss(cost_loss))) if len(cost_loss) else []
    threshold = align_threshold(threshold, archive)
    blocks, resampler = (
        blocks_of(archive["init"].to_numpy(), block_length),
        Resampler(resamples, seed),
    )
    names = ["base_rate", "brier", "brier_skill", "roc_area"]
    by_ratio = list(product(ratios, ("value", "potential_value")))

    def summarise(block: Block, mixture: Mixture) -> Fields:
        observed, limit = block.observed, block.extra_inputs[LIMIT]
        probability = block_probability(block, mixture, np.array(below))[..., 0]
        probability = mask_missing(probability, observed)
        occurred = mask_missing((observed < limit) == below, probability)
        found = measure_decisions(
            probability[:, None], occurred[:, None], ratios, blocks, resampler
        )
        scores = [found[name] for name in names]
        scores += [found[name][ratios.index(share)] for share, name in by_ratio]
        resampled = np.stack(scores, 1)
        cases = np.broadcast_to((~np.isnan(occurred)).sum(0), resampled.shape[1:])
        return {
            **mean_fields(resampled[0], resampled[1:], cases),
            "lowest": xr.Variable("space", np.fmin.reduce(observed)),
            "highest": xr.Variable("space", np.fmax.reduce(observed)),
        }

    extra_inputs = limit_input(event_limit(threshold, below=below), archive, {})
    workspace_per_point = resamples * (len(names) + len(by_ratio))
    found = predictor.map(
        summarise,
        "Scoring the event",
        extra_inputs=extra_inputs,
        workspace_per_point=workspace_per_point,
    )
    found.coords["score"] = [*names, *(f"{name}_{share:g}" for share, name in by_ratio)]
    _warn_if_certain(found, threshold, below)
    return found[["mean", "std_error", "cases"]].compute().transpose("score", ...)


def _align_limit(limit: xr.DataArray, archive: xr.Dataset) -> xr.DataArray:
    if "member" in limit.dims:
        raise InputError("A threshold is the same for every member.")
    return xr.align(archive["forecast"], limit, join="left", copy=False)[1]


def limit_input(
    limit: xr.DataArray, archive: xr.Dataset, events: dict[str, int]
) -> dict[str, xr.Variable]:
    """Broadcast the events' limits, so that a block finds them as `(*events, init, space)`."""
    forecasts = {dim: archive.sizes[dim] for dim in ("init", *further_dims(archive), "lead")}
    return {LIMIT: _align_limit(limit, archive).variable.set_dims(events | forecasts)}


def block_probability(block: Block, mixture: Mixture, below: np.ndarray) -> np.ndarray:
    """Compute the probabilities `(init, space, event)` for the limits that the block holds."""
    points = np.moveaxis(block.extra_inputs[LIMIT].reshape(-1, *block.observed.shape), 0, -1)
    under = np.where(np.isnan(points), np.nan, mixture.below(points))
    # Rounded, so that 1 - 4/5 is the 0.2 at which a user acts.
    return np.where(below, under, 1 - under).clip(0, 1).round(12)


def _warn_if_certain(found: xr.Dataset, threshold: Level, below: bool) -> None:
    base_rates = found["mean"].sel(score="base_rate")
    if (rate := float(base_rates.max())) == 0 or base_rates.min() == 1:
        level = "their thresholds" if np.ndim(threshold) else f"{float(threshold):g}"
        warn(
            f"The observations are {'always' if rate else 'never'} "
            f"{'below' if below else 'above'} {level}, so skill and value are undefined. They run "
            f"from {float(found['lowest'].min()):g} to {float(found['highest'].max()):g}."
        )
