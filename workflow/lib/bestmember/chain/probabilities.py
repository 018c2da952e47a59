"""What a forecaster issues instead of members: quantiles and exceedance probabilities."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.chain.event_forecasts import forecast_probability
from bestmember.chain.predicting import Predictor
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError

_BISECTIONS = 44


def quantiles(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    levels: Sequence[float] = (0.1, 0.5, 0.9),
    *,
    any_size: bool = False,
) -> xr.DataArray:
    """The dressed forecast's quantiles along `quantile`, from the whole mixture, with no draws."""
    wanted = np.unique(np.asarray(levels, dtype=float))
    if not (len(wanted) and ((wanted > 0) & (wanted < 1)).all()):
        raise InputError(f"Quantiles lie between 0 and 1, as 0.9 does; got {wanted.tolist()}.")

    def invert(series: Series, mixture: Mixture) -> Fields:
        shape = (*series.observed.shape, len(wanted))
        lowest, highest = mixture.limits()
        low, high = np.full(shape, lowest), np.full(shape, highest)
        missing = np.isnan(mixture.below(low[..., :1]))
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            short = mixture.below(middle) < wanted - 1e-12
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        values, dims = np.where(missing, np.nan, low), ("init", "space", "quantile")
        return {"value": described(dims, values, "quantile of the forecast", series.units)}

    found = Predictor(archive, model, any_size=any_size).map(invert, "Finding quantiles")["value"]
    return found.assign_coords(quantile=described("quantile", wanted, "cumulative probability"))


def exceedance(
    archive: xr.Dataset,
    model: xr.Dataset | None,
    thresholds: Sequence[float],
    *,
    below: bool = False,
    any_size: bool = False,
) -> xr.DataArray:
    """The probability of a value strictly above (or below) each of `thresholds`."""
    wanted = np.unique(np.asarray(thresholds, dtype=float))
    if not (len(wanted) and np.isfinite(wanted).all()):
        raise InputError(f"Thresholds must be finite numbers; got {wanted.tolist()}.")
    levels = xr.DataArray(wanted, {"threshold": wanted})
    found = forecast_probability(archive, model, levels, below=below, any_size=any_size)
    units = archive["forecast"].attrs.get("units", "1")
    return found.assign_coords(
        threshold=described("threshold", wanted, "threshold", units)
    ).assign_attrs(long_name=f"probability of a value {'below' if below else 'above'} threshold")
