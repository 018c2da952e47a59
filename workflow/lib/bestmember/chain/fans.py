"""Compute the data of a fan chart, which shows a forecast's quantiles against time."""

import warnings
from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.layout import further_dims, valid_time
from bestmember.archive.periods import thin
from bestmember.chain.predict import Predictor
from bestmember.chain.probabilities import find_exceedance, find_quantiles
from bestmember.chain.recent_errors import with_recent_errors
from bestmember.errors import InputWarning

#: How many earlier starts are searched for recent observations.
EARLIER_STARTS = 60
_LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
_MOST_PANELS = 6
_FEWEST_OBSERVATIONS = 5


def latest_fan(
    archive: xr.Dataset,
    model: xr.Dataset,
    *,
    thresholds: Sequence[float] = (),
    below: bool = False,
    histories: Sequence[xr.Dataset] = (),
    any_size: bool = False,
) -> xr.Dataset:
    """Compute the quantiles of an archive's latest forecast, at up to six stations.

    No warning is issued, since each is one that dressing the same forecasts gives.

    Parameters
    ----------
    archive
        The forecasts. Earlier starts give the model its recent errors.
    model
        The result of `fit`.
    thresholds, below
        The events whose probabilities are wanted: a value above each threshold, or below it.
    histories
        Further archives of the same stations, in which recent observations are looked for.
    any_size
        Accept a larger ensemble than the model was fitted on.

    Returns
    -------
    The archive at its last start, with `dressed` added along `quantile`, any `probability` along
    `threshold`, and any `recent` observations along `past`. The attribute `left_out` says whether
    any station was dropped.
    """
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        archive = Predictor(archive, model, any_size=any_size).archive
        order = archive["init"].to_numpy().argsort()
        few = _choose_stations(archive, order[-1])
        if len(order) > 1:
            model = with_recent_errors(model, few.isel(init=order[:-1]), any_size=any_size)
        latest = few.isel(init=order[-1:])
        predictor = Predictor(latest, model, any_size=any_size)
        fan = latest.assign(dressed=find_quantiles(predictor, _LEVELS))
        if len(thresholds):
            fan["probability"] = find_exceedance(predictor, thresholds, below=below)
    fan = fan[[n for n in ("forecast", "observed", "dressed", "probability") if n in fan]]
    if series := [_list_observations(h, latest) for h in (few, *histories) if "observed" in h]:
        fan["recent"] = _last_observations(xr.concat(series, "past", join="outer"), latest)
    left_out = few["forecast"].size < archive["forecast"].size
    return fan.isel(init=0).assign_attrs(
        method=predictor.options.method, left_out=left_out, below=below
    )


def _choose_stations(archive: xr.Dataset, start: int) -> xr.Dataset:
    issued, panels_left = archive["forecast"].isel(init=start).notnull(), _MOST_PANELS
    for dim in further_dims(archive):
        has_forecast = issued.any([other for other in issued.dims if other != dim]).to_numpy()
        archive = archive.isel({dim: has_forecast}) if has_forecast.any() else archive
        archive = thin(archive, {dim: panels_left})
        panels_left //= archive.sizes[dim]
    return archive


def _list_observations(history: xr.Dataset, latest: xr.Dataset) -> xr.DataArray:
    """Put the observations of a history's last starts, at the fan's stations, along `past`."""
    starts = history["init"].to_numpy()
    rows = np.sort(starts.argsort()[: (starts <= latest["init"].data[0]).sum()][-EARLIER_STARTS:])
    history = history[["observed"]].isel(init=rows).reset_coords(drop=True)
    history = history.reindex({dim: latest[dim].to_numpy() for dim in further_dims(latest)})
    observed = history["observed"].transpose(..., "init", "lead")
    return xr.DataArray(
        observed.to_numpy().reshape(*observed.shape[:-2], len(rows) * history.sizes["lead"]),
        {dim: observed[dim] for dim in observed.dims[:-2]}
        | {"past": valid_time(history).transpose("init", "lead").to_numpy().ravel()},
        (*observed.dims[:-2], "past"),
    )


def _last_observations(series: xr.DataArray, latest: xr.Dataset) -> xr.DataArray:
    """Keep one value for each time, from as long before the start as the forecast is long."""
    start = latest["init"].data[0]
    times = np.unique(series["past"].data[series["past"].data <= start])
    if not len(times):
        return series.isel(past=[])
    span = np.fmax.reduce(valid_time(latest).data, None) - start
    times = times[(times >= start - span) | (times >= times[-_FEWEST_OBSERVATIONS:][0])]
    return series.isel(past=np.isin(series["past"], times)).groupby("past").max()
