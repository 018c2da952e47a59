"""Pick single forecasts to plot, as in Figs. 6 and 11 of Roulston and Smith (2003)."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from bestmember.chain.dress import dress
from bestmember.util import averages

_WIDE_AND_TIGHT = {"wide": 0.98, "tight": 0.02}  # quantiles: striking, but not freaks


def wide_and_tight(
    archive: xr.Dataset, models: Mapping[str, xr.Dataset], *, size: int, seed: int
) -> xr.Dataset:
    """Pick a forecast with a wide ensemble and one with a tight one, and dress both.

    They are at the 98th and 2nd percentiles of the spread, among the forecasts with the fewest
    gaps. How well they verified plays no part.

    Parameters
    ----------
    archive
        The forecasts of one station or replicate, with their observations.
    models
        The results of `fit`, by name.
    size, seed
        The number of hybrid members, and the seed of their draws.

    Returns
    -------
    The archive at those two starts, with `dressed` added along `system` and `hybrid`.
    """
    archive = archive.load()
    forecast = archive["forecast"].transpose("init", "member", "lead").to_numpy()
    spread = averages.mean(averages.variance(forecast, 1, ddof=0), 1)
    gaps = archive["observed"].isnull().sum("lead").to_numpy() + np.isnan(forecast).all(1).sum(1)
    candidates = np.flatnonzero(gaps == gaps.min())
    ranked = candidates[np.argsort(spread[candidates], kind="stable")]
    cases = archive.isel(
        init=[ranked[round(q * (len(ranked) - 1))] for q in _WIDE_AND_TIGHT.values()]
    )
    dressed = [dress(cases, model, size=size, seed=seed)["forecast"] for model in models.values()]
    return cases.assign(
        dressed=xr.concat(dressed, "system", combine_attrs="drop_conflicts").rename(member="hybrid")
    ).assign_coords(
        system=("system", list(models), {"long_name": "forecast system"}),
        kind=("init", list(_WIDE_AND_TIGHT), {"long_name": "kind of ensemble"}),
    )
