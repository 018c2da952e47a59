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

_REFERENCES = ("raw", "climatology", "emos")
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
    """Fit the method `auto` on the training period, and score it and its rivals on the test period.

    Parameters
    ----------
    archive
        The forecasts and observations of both periods.
    hybrid
        A best-member model that was fitted on the training period. It is one of the rivals, with
        the raw ensemble, climatology and `emos`.
    split
        The time at which the test period starts.
    block, resamples, seed
        The block length, the number of resamples and the seed of the bootstrap.
    **options
        Passed on to `fit`.

    Returns
    -------
    model, table : xarray.Dataset
        The fitted model, and each system's CRPS, gains and coverage with their 95% ranges. A very
        large archive is scored at a sample of its stations.
    """
    model = fit_entrant(periods.split(archive, split)[0], "auto", **options)
    scored = _thin_stations(archive, options.get("across", ())).load()
    training, test = periods.split(scored, split)
    # As in use, the model knows of every forecast that has verified by the start of each.
    _, updated = select_period(scored, model, test["init"].to_numpy().min(), None)
    models = {name: fit_entrant(training, name, **options) for name in _REFERENCES}
    test = where_well_reported(test, training)
    with ignore_input_warnings():
        cases = {
            name: Predictor(test, fitted).map(crps_and_pit, "Scoring")
            for name, fitted in {"recommended": updated, "hybrid": hybrid, **models}.items()
        }
    table = compare(common_cases(cases), ["crps"], block=block, resamples=resamples, seed=seed)
    return model, table.squeeze("score", drop=True).assign_attrs(
        trained=periods.format_period(training),
        tested=periods.format_period(test),
        thinned=int(scored["forecast"].size < archive["forecast"].size),
    )


def _thin_stations(archive: xr.Dataset, across: Sequence[str]) -> xr.Dataset:
    """Return the archive, thinned evenly to fewer stations if it is very large."""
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
