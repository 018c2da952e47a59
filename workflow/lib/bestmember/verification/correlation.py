"""The anomaly correlation coefficient (ACC) of fields, and ensemble spread in its terms."""

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.verification.alignment import Dims, common_labels, dims_of


def anomaly_correlation(
    forecast: xr.DataArray,
    observed: xr.DataArray,
    climatology: float | xr.DataArray,
    *,
    over: Dims = "location",
    centred: bool = True,
) -> xr.DataArray:
    """The correlation of forecast and observed departures from climatology, across `over`.

    Give it a control forecast, or `forecast.mean("member")`. `centred` first removes each field's
    own mean anomaly. Points count equally, and only where both fields are present. A field without
    any anomaly (when centred, a uniform one) has no correlation: NaN.
    """
    anomalies = forecast - climatology, observed - climatology
    dims = dims_of(anomalies[0], over)
    dims_of(anomalies[1], over)

    def correlate(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        one, other = (
            np.ascontiguousarray(field, float).reshape(*field.shape[: -len(dims)], -1)
            for field in (one, other)
        )
        present: np.ndarray | bool = True
        if np.isnan(one).any() or np.isnan(other).any():
            present = ~np.isnan(one + other)
            one, other = np.where(present, one, 0), np.where(present, other, 0)
        sizes = [_dot(field, field) for field in (one, other)]
        with np.errstate(invalid="ignore", divide="ignore"):
            if centred:
                points = one.shape[-1] if present is True else np.sum(present, -1, keepdims=True)
                one, other = (
                    f - present * (f.sum(-1, keepdims=True) / points) for f in (one, other)
                )
            norms = [_dot(field, field) for field in (one, other)]
            # All that centring leaves of a uniform field is rounding error.
            varied = (norms[0] > 1e-24 * sizes[0]) & (norms[1] > 1e-24 * sizes[1])
            return np.where(varied, _dot(one, other) / np.sqrt(norms[0] * norms[1]), np.nan)

    found = xr.apply_ufunc(correlate, *common_labels(*anomalies), input_core_dims=[dims, dims])
    return found.clip(-1, 1).drop_attrs(deep=False)


def _dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i", one, other)


def spread_correlation(
    forecast: xr.DataArray,
    climatology: float | xr.DataArray,
    *,
    control: int = 0,
    over: Dims = "location",
    centred: bool = True,
) -> xr.DataArray:
    """The mean ACC of the other members with the one at position `control`: 1 is no spread.

    Buizza et al. (2002), section 2.2. A single member has no spread to measure: NaN.
    """
    dims_of(forecast, "member")
    members = forecast.sizes["member"]
    if not 0 <= control < members:
        raise InputError(f"The control's position must be 0 to {members - 1}, not {control}.")
    centre = forecast.isel(member=control, drop=True)
    each = anomaly_correlation(forecast, centre, climatology, over=over, centred=centred)
    return each.where(xr.DataArray(range(members), dims="member") != control).mean("member")
