"""Compute the data of a fan chart, which shows a forecast's quantiles against the lead."""

import xarray as xr

from bestmember.archive.layout import further_dims
from bestmember.archive.periods import thin
from bestmember.chain.compatibility import align_windows, read_method
from bestmember.chain.probabilities import quantiles
from bestmember.chain.recent_errors import with_recent_errors

_LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
_MOST_PANELS = 6


def latest_fan(archive: xr.Dataset, model: xr.Dataset, *, any_size: bool = False) -> xr.Dataset:
    """Compute the quantiles of an archive's latest forecast, at up to six stations.

    Parameters
    ----------
    archive
        The forecasts. Earlier starts serve only to tell the model of its recent errors.
    model
        The result of `fit`.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.

    Returns
    -------
    The archive at its last start, with `dressed` added along `quantile`. The attribute `left_out`
    says whether any station was dropped.
    """
    order = archive["init"].to_numpy().argsort()
    issued = archive["forecast"].isel(init=order[-1]).notnull()
    few, panels_left = archive, _MOST_PANELS
    for dim in further_dims(archive):
        has_forecast = issued.any([other for other in issued.dims if other != dim]).to_numpy()
        few = thin(few.isel({dim: has_forecast}) if has_forecast.any() else few, {dim: panels_left})
        panels_left //= few.sizes[dim]
    left_out = few["forecast"].size < archive["forecast"].size
    few = align_windows(few, model)
    latest = few.isel(init=order[-1:])
    if len(order) > 1:
        model = with_recent_errors(model, few.isel(init=order[:-1]), any_size=any_size)
    fan = latest.assign(dressed=quantiles(latest, model, _LEVELS, any_size=any_size))
    _, options = read_method(model)
    return fan.isel(init=0).assign_attrs(method=options.method, left_out=left_out)
