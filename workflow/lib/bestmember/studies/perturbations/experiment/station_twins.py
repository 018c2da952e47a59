"""The linearity statistic Θ of ECMWF's real twins at stations, with a norm over start times."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.perturbations.linearity import linearity
from bestmember.util.missing import mask_missing
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler, blocks_of

_BLOCK_DAYS = 30
_MEANINGS = {
    "theta": "Θ of one pair",
    "pooled": "Θ of all",
    "mispaired": "Θ of all, each with another's twin",
    "starts": "number of start times",
}


def measure_station_twins(archives: Sequence[xr.Dataset], resampler: Resampler) -> xr.Dataset:
    """Compute Θ at each station and lead, for each pair of twins and for all pairs together.

    Parameters
    ----------
    archives
        One archive for each station, whose members are a control and then adjacent twins.
    resampler
        Draws the bootstrap, in blocks of 30 days.

    Returns
    -------
    xarray.Dataset
        By `site`, which is a station at one lead: `theta` for each `twin`, the number of `starts`,
        and for each `resample` the Θ of all pairs (`pooled`) and that with each member given
        another's twin (`mispaired`).
    """
    found: dict[str, dict[str, xr.DataArray]] = {name: {} for name in _MEANINGS}
    for archive in archives:
        forecast = archive["forecast"].isel(location=0, drop=True).drop_vars("member")
        departures = forecast - forecast.isel(member=0)
        plus, minus = (departures.isel(member=slice(first, None, 2)) for first in (1, 2))
        blocks = blocks_of(archive["init"].to_numpy(), _BLOCK_DAYS)
        measures = {
            "theta": linearity(archive)["theta"],
            "pooled": _pool_theta(plus, minus, resampler, blocks),
            "mispaired": _pool_theta(plus, minus.roll(member=1), resampler, blocks),
            "starts": (plus + minus).notnull().any("member").sum("init"),
        }
        for lead in archive["lead"].to_numpy():
            for name, values in measures.items():
                site = f"{archive['location'].item()}, {lead:g} h"
                found[name][site] = values.sel(lead=lead, drop=True)
    return xr.Dataset(
        {
            name: along("site", found[name]).assign_attrs(long_name=meaning, units="1")
            for name, meaning in _MEANINGS.items()
        }
    )


def _pool_theta(
    plus: xr.DataArray, minus: xr.DataArray, resampler: Resampler, blocks: np.ndarray
) -> xr.DataArray:
    error, plus_length, minus_length = (
        resampler.means((mask_missing(part, plus + minus) ** 2).mean("member"), blocks) ** 0.5
        for part in (plus + minus, plus, minus)
    )
    return 2 * error / (plus_length + minus_length)
