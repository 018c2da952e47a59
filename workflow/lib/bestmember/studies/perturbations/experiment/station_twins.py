"""Θ of the real ECMWF twins at single stations, where the norm runs over the starts."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.perturbations.linearity import linearity
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.resampled import Resampler

_BLOCK_DAYS = 30
_MEANINGS = {
    "theta": "Θ of one pair",
    "pooled": "Θ of all",
    "mispaired": "Θ of all, each with another's twin",
}


def station_twins(archives: Sequence[xr.Dataset], resampler: Resampler) -> xr.Dataset:
    """Each pair's Θ by station and lead, and with resamples that of all pairs, right and wrong."""
    found: dict[str, dict[str, xr.DataArray]] = {name: {} for name in _MEANINGS}
    for archive in archives:
        forecast = archive["forecast"].isel(location=0, drop=True).drop_vars("member")
        departures = forecast - forecast.isel(member=0)
        plus, minus = (departures.isel(member=slice(first, None, 2)) for first in (1, 2))
        blocks = blocks_of(archive["init"].to_numpy(), _BLOCK_DAYS)
        thetas = {
            "theta": linearity(archive)["theta"],
            "pooled": _pooled(plus, minus, resampler, blocks),
            "mispaired": _pooled(plus, minus.roll(member=1), resampler, blocks),
        }
        for lead in archive["lead"].to_numpy():
            for name, theta in thetas.items():
                site = f"{archive['location'].item()}, {lead:g} h"
                found[name][site] = theta.sel(lead=lead, drop=True)
    return xr.Dataset(
        {
            name: along("site", found[name]).assign_attrs(long_name=meaning, units="1")
            for name, meaning in _MEANINGS.items()
        }
    )


def _pooled(
    plus: xr.DataArray, minus: xr.DataArray, resampler: Resampler, blocks: np.ndarray
) -> xr.DataArray:
    error, ahead, behind = (
        resampler.means(((part + 0 * (plus + minus)) ** 2).mean("member"), blocks) ** 0.5
        for part in (plus + minus, plus, minus)
    )
    return 2 * error / (ahead + behind)
