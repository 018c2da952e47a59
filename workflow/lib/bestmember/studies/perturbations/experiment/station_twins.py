"""Θ of the real ECMWF twins at single stations, where the norm runs over the starts."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.layout import described
from bestmember.perturbations.linearity import linearity
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.resampled import Resampler

_BLOCK_DAYS = 30


def station_twins(archives: Sequence[xr.Dataset], resampler: Resampler) -> xr.Dataset:
    """Each pair's Θ, and that of all pairs together with its resamples, by station and lead."""
    pairs, pooled = {}, {}
    for archive in archives:
        theta = linearity(archive)["theta"]
        forecast = archive["forecast"].isel(location=0, drop=True).drop_vars("member")
        departures = forecast - forecast.isel(member=0)
        plus, minus = (departures.isel(member=slice(first, None, 2)) for first in (1, 2))
        blocks = blocks_of(archive["init"].to_numpy(), _BLOCK_DAYS)
        error, ahead, behind = (
            resampler.means(((part + 0 * (plus + minus)) ** 2).mean("member"), blocks) ** 0.5
            for part in (plus + minus, plus, minus)
        )
        for lead in archive["lead"].to_numpy():
            site = f"{archive['location'].item()}, {lead:g} h"
            pairs[site] = theta.sel(lead=lead, drop=True)
            pooled[site] = (2 * error / (ahead + behind)).sel(lead=lead, drop=True)
    return xr.Dataset(
        {
            "theta": along("site", pairs).assign_attrs(long_name="Θ of one pair", units="1"),
            "pooled": described(("site", "resample"), np.array(list(pooled.values())), "Θ of all"),
        }
    )
