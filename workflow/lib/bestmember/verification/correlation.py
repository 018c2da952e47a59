"""The anomaly correlation coefficient (ACC) of fields, and ensemble spread in its terms."""

import xarray as xr

from bestmember.errors import InputError
from bestmember.verification.labelled import Dims, dims_of, paired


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
    anomalies = paired(forecast - climatology, observed - climatology)
    dims = dims_of(anomalies[0], over)
    if centred:
        # Taking off one of its own values first makes a uniform field exactly zero.
        anomalies = [field - field.max(dims) for field in anomalies]
        anomalies = [field - field.mean(dims) for field in anomalies]
    one, other = (field.fillna(0) for field in anomalies)
    norm = (xr.dot(one, one, dim=dims) * xr.dot(other, other, dim=dims)) ** 0.5
    return (xr.dot(one, other, dim=dims) / norm.where(norm > 0)).clip(-1, 1)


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
