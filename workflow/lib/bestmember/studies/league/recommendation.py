"""The method that `evaluate` recommends: chosen on the training period, judged on the test."""

import math
from collections.abc import Sequence
from typing import Any

import xarray as xr

from bestmember.archive import periods
from bestmember.blocks.block import independent_dims
from bestmember.chain.contest import fit_entrant, ignore_input_warnings, where_well_reported
from bestmember.chain.paired_scores import common_cases, compare, crps_and_pit
from bestmember.chain.predict import Predictor
from bestmember.chain.recent_errors import select_period

_YARDSTICKS = ("raw", "climatology", "emos")
_MOST_FORECASTS = 200_000
_FEWEST_SERIES, _MOST_SERIES = 8, 1000


def recommend(
    archive: xr.Dataset,
    hybrid: xr.Dataset,
    *,
    split: object,
    block: float,
    resamples: int,
    seed: int,
    **options: Any,
) -> tuple[xr.Dataset, xr.Dataset]:
    """The model of `auto`, and how it, the paper's `hybrid` and the yardsticks did afterwards.

    The other keywords go to `fit`.
    """
    model = fit_entrant(periods.split(archive, split)[0], "auto", **options)
    few = _scored_stations(archive, options.get("across", ())).load()
    training, test = periods.split(few, split)
    # As in use, the model knows of every forecast that has verified by the start of each.
    _, updated = select_period(few, model, test["init"].to_numpy().min(), None)
    models = {name: fit_entrant(training, name, **options) for name in _YARDSTICKS}
    test = where_well_reported(test, training)
    with ignore_input_warnings():
        cases = {
            name: Predictor(test, fitted).map(crps_and_pit, "Scoring")
            for name, fitted in {"recommended": updated, "hybrid": hybrid, **models}.items()
        }
    table = compare(common_cases(cases), ["crps"], block=block, resamples=resamples, seed=seed)
    observed = training["observed"]
    return model, table.squeeze("score", drop=True).assign_attrs(
        trained=periods.format_period(training),
        tested=periods.format_period(test),
        last_start=periods.format_time(archive["init"].to_numpy().max()),
        thinned=int(few["forecast"].size < archive["forecast"].size),
        zeros=0.0
        if (observed < 0).any()
        else int((observed == 0).sum()) / max(observed.count().item(), 1),
    )


def _scored_stations(archive: xr.Dataset, across: Sequence[str]) -> xr.Dataset:
    """All of them, unless the archive is very large."""
    dims = independent_dims(archive, across)
    series = math.prod(archive.sizes[dim] for dim in dims)
    each = archive["forecast"].size // archive.sizes["member"] // series
    room, most = min(max(_MOST_FORECASTS // each, _FEWEST_SERIES), _MOST_SERIES), {}
    if series <= room:
        return archive
    for left, dim in zip(
        range(len(dims), 0, -1), sorted(dims, key=archive.sizes.__getitem__), strict=True
    ):
        most[dim] = min(archive.sizes[dim], max(1, int(room ** (1 / left))))
        room //= most[dim]
    return periods.thin(archive, most)
