"""Single cases to be drawn: Roulston and Smith's Figs. 6 and 11."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from bestmember.chain.dress import dress
from bestmember.util import averages

_WIDE_AND_TIGHT = {"wide": 0.98, "tight": 0.02}  # quantiles: striking, but not freaks


def wide_and_tight(
    archive: xr.Dataset, models: Mapping[str, xr.Dataset], *, size: int, seed: int
) -> xr.Dataset:
    """Two cases of one series, picked by their spread alone, as each model dresses them.

    `forecast` is the dynamical ensemble, and `dressed` has the dimensions `system` and `hybrid`.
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
