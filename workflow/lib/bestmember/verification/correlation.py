"""The anomaly correlation coefficient (ACC) of fields, and ensemble spread measured by it."""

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
    """Correlate the forecast's departures from climatology with the observed ones.

    With the anomalies f = forecast - climatology and o = observed - climatology,

        ACC = sum(f * o) / sqrt(sum(f^2) * sum(o^2)).

    The sums give equal weight to each point at which both fields have a value.

    Parameters
    ----------
    forecast
        A single forecast, such as the control or `forecast.mean("member")`.
    observed
        The observed field.
    climatology
        The normal value, as a number or an array that broadcasts against the fields.
    over
        The dimension or dimensions along which the points of a field lie.
    centred
        Whether to subtract each field's own mean anomaly first.

    Returns
    -------
    The ACC, from -1 to 1, without the dimensions `over`. It is NaN if either field has no anomaly,
    or has a uniform one and `centred` is true.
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
        uncentred_norms = [_dot(field, field) for field in (one, other)]
        with np.errstate(invalid="ignore", divide="ignore"):
            if centred:
                points = one.shape[-1] if present is True else np.sum(present, -1, keepdims=True)
                one, other = (
                    f - present * (f.sum(-1, keepdims=True) / points) for f in (one, other)
                )
            norms = [_dot(field, field) for field in (one, other)]
            # All that centring leaves of a uniform field is rounding error.
            varied = (norms[0] > 1e-24 * uncentred_norms[0]) & (
                norms[1] > 1e-24 * uncentred_norms[1]
            )
            return np.where(varied, _dot(one, other) / np.sqrt(norms[0] * norms[1]), np.nan)

    correlation = xr.apply_ufunc(
        correlate, *common_labels(*anomalies), input_core_dims=[dims, dims]
    )
    return correlation.clip(-1, 1).drop_attrs(deep=False)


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
    """Measure ensemble spread as the mean anomaly correlation of the members with the control.

    A value of 1 means no spread, and lower values mean more.

    Parameters
    ----------
    forecast
        The ensemble, with the dimension `member`.
    climatology, over, centred
        As for `anomaly_correlation`.
    control
        The position along `member` of the unperturbed forecast, which is left out of the mean.

    Returns
    -------
    The mean correlation, without `member` and the dimensions `over`. It is NaN for a single member.

    References
    ----------
    Buizza, Richardson and Palmer (2002), section 2.2.
    """
    dims_of(forecast, "member")
    members = forecast.sizes["member"]
    if not 0 <= control < members:
        raise InputError(f"The control's position must be 0 to {members - 1}, not {control}.")
    centre = forecast.isel(member=control, drop=True)
    each = anomaly_correlation(forecast, centre, climatology, over=over, centred=centred)
    return each.where(xr.DataArray(range(members), dims="member") != control).mean("member")
