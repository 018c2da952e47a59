"""The probability that a raw or dressed forecast gives to an event, and what it is worth."""

import warnings
from collections.abc import Sequence
from itertools import product

import numpy as np
import xarray as xr

from bestmember import averages
from bestmember.archive.layout import check_archive, further_dims
from bestmember.archive.series import Fields, Series, independent_dims
from bestmember.chain.predicting import Predictor
from bestmember.chain.suiting import in_the_models_windows
from bestmember.chain.thresholds_and_bins import for_each_case
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError, InputWarning
from bestmember.verification.alignment import along, paired
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.decisions import decision_scores
from bestmember.verification.events import Level, Side, event_limit, event_occurred
from bestmember.verification.resampled import Resampler
from bestmember.verification.value import checked_cost_loss

_TABLES_AT_ONCE = 20_000


def forecast_probability(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    threshold: Level,
    *,
    below: Side = False,
    any_size: bool = False,
) -> xr.DataArray:
    """The exact probability of a value strictly above (or below) the threshold, in each forecast.

    With no model it is the raw ensemble's. The threshold may vary along the archive's dimensions,
    as a seasonal one does. Along a dimension of their own, `threshold` and `below` give several
    events in one pass.
    """
    predictor = Predictor(archive, model, any_size=any_size)
    archive = predictor.archive
    dims = (*independent_dims(archive, predictor.across), "init", *predictor.across, "lead")
    limit = event_limit(threshold, below=below)
    if "member" in limit.dims:
        raise InputError("A threshold is the same for every member.")
    limit = xr.align(archive["forecast"], limit, join="left", copy=False)[1]
    events = {str(dim): size for dim, size in limit.sizes.items() if dim not in dims}
    limits = limit.variable.set_dims({dim: archive.sizes[dim] for dim in dims} | events).to_numpy()

    def under(series: Series, mixture: Mixture) -> Fields:
        points = limits[series.index].reshape(*series.observed.shape, -1)
        values = np.where(np.isnan(points), np.nan, mixture.below(points))
        shape = (*series.observed.shape, *events.values())
        return {"under": xr.Variable(("init", "space", *events), values.reshape(shape))}

    found = predictor.map(under, "Finding probabilities")["under"]
    found = found.assign_coords({dim: limit[dim] for dim in events if dim in limit.coords})
    # Rounded, so that 1 - 4/5 is the 0.2 at which a user acts.
    probability = found.where(below, 1 - found).clip(0, 1).round(12)
    return probability.rename("probability").assign_attrs(
        long_name="probability of the event", units="1"
    )


def score_event(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    threshold: Level,
    *,
    below: bool = False,
    cost_loss: Sequence[float] = (),
    block: float = 10,
    resamples: int = 50,
    seed: int = 0,
    any_size: bool = False,
) -> xr.Dataset:
    """The `mean`, `std_error` and `cases` of each measure of one event, along `score`.

    The scores are `base_rate`, `brier`, `brier_skill`, `roc_area`, and for each cost-loss ratio,
    say 0.1, `value_0.1` and `potential_value_0.1`. Skill and value are against the base rate of the
    same cases. `block` is as in `bootstrap`.
    """
    check_archive(archive, observed=True)
    ratios = sorted(set(checked_cost_loss(cost_loss))) if len(cost_loss) else []
    archive = in_the_models_windows(archive, model)
    threshold = for_each_case(threshold, archive)
    probability = forecast_probability(archive, model, threshold, below=below, any_size=any_size)
    observed = archive["observed"].compute()
    occurred = event_occurred(observed, threshold, below=below)
    probability, occurred = paired(probability, occurred)
    _warn_if_certain(occurred, observed, threshold, below)
    blocks, resampler = blocks_of(archive["init"].to_numpy(), block), Resampler(resamples, seed)

    def summarise(part: dict[str, slice]) -> xr.Dataset:
        found = decision_scores(probability[part], occurred[part], ratios, blocks, resampler)
        scores = {name: found[name] for name in ("base_rate", "brier", "brier_skill", "roc_area")}
        for share, name in product(ratios, ("value", "potential_value")):
            scores[f"{name}_{share:g}"] = found[name].sel(cost_loss=share, drop=True)
        resampled = along("score", scores)
        drawn = resampled.isel(resample=slice(1, None))
        error = drawn.reduce(averages.variance, "resample") ** 0.5
        mean = resampled.isel(resample=0)
        cases = occurred[part].count("init").broadcast_like(mean)
        return xr.Dataset({"mean": mean, "std_error": error, "cases": cases})

    # A few stations at a time: each has a table for every block, lead and trigger.
    dim = max(further_dims(archive), key=lambda name: archive.sizes[name], default="lead")
    series = probability.size // len(blocks) // archive.sizes[dim]
    step = max(1, _TABLES_AT_ONCE // (series * max(blocks.max() + 1, resamples)))
    parts = [summarise({dim: slice(i, i + step)}) for i in range(0, archive.sizes[dim], step)]
    return xr.concat(parts, dim).transpose("score", ...)


def _warn_if_certain(
    occurred: xr.DataArray, observed: xr.DataArray, threshold: Level, below: bool
) -> None:
    base_rate = float(occurred.mean())
    if base_rate in (0, 1):
        level = "their thresholds" if np.ndim(threshold) else f"{float(threshold):g}"
        warnings.warn(
            f"The observations are {'always' if base_rate else 'never'} "
            f"{'below' if below else 'above'} {level}, so skill and value are undefined. "
            f"They run from {float(observed.min()):g} to {float(observed.max()):g}.",
            InputWarning,
            stacklevel=3,
        )
