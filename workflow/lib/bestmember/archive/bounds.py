"""The least and greatest values that a named quantity can take, such as 0 and 100% for humidity."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import further_dims
from bestmember.archive.periods import thin
from bestmember.archive.quantities import Quantity
from bestmember.archive.scales import sample_values

_NEVER_NEGATIVE = (
    *("precipitation", "snowfall", "snowdepth", "windspeed", "gust", "discharge", "visibility"),
    *("waveheight", "soilmoisture", "specifichumidity", "shortwaveradiation"),
)
_SHARES = ("relativehumidity", "cloudcover")
_WHOLE = {"%": 100.0, "percent": 100.0, "okta": 8.0, "oktas": 8.0}
# Instruments and packed files overshoot a bound a little: by up to this share of the values' range.
_OVERSHOOT = 0.05
_OFTEN = 0.02  # the share of the observations that must be at or near a suspected bound
_FEWEST_VALUES = 20


def find_natural_bounds(archive: xr.Dataset) -> tuple[float | None, float | None]:
    """Return the lower and upper bounds of an archive's quantity, each None if it is not known.

    A bound that the values clearly pass, as anomalies do, is not returned.
    """
    attrs = archive["forecast"].attrs
    kind = Quantity.from_attrs(attrs).kind
    if kind not in (*_NEVER_NEGATIVE, *_SHARES):
        return None, None
    values = np.concatenate([sample_values(archive.variables[n]) for n in ("forecast", "observed")])
    if not values.size:
        return None, None
    least, most = np.quantile(values, [0.001, 0.999])
    slack = _OVERSHOOT * (most - least)
    if least < -slack:
        return None, None
    # With no unit, a share is a fraction or a percentage. Anything between may be oktas or tenths.
    whole = _WHOLE.get(attrs.get("units", "1"), 1.0 if most < 20 else 100.0)
    return 0.0, whole if kind in _SHARES and most <= whole * (1 + _OVERSHOOT) else None


def suspect_bounds(archive: xr.Dataset) -> tuple[float | None, float | None]:
    """Return the lower and upper bounds that an archive's values suggest, each None if none does.

    Zero is suspected if no value is negative, and over 2% of the observations lie within the
    typical forecast error of it. An upper bound of 1, 8 or 100 is suspected in the same way.
    """
    observed = sample_values(archive.variables["observed"])
    kind = Quantity.from_attrs(archive["forecast"].attrs).kind
    known_to_cross_zero = kind and kind not in (*_NEVER_NEGATIVE, *_SHARES)
    if known_to_cross_zero or observed.size < _FEWEST_VALUES or observed.min() < 0:
        return None, None
    values = np.append(observed, sample_values(archive.variables["forecast"]))
    if values.min() < 0:
        return None, None
    places = dict.fromkeys((*further_dims(archive), "lead"), 8)
    few = thin(archive[["forecast", "observed"]], {"init": 500, "member": 1, **places})
    errors = sample_values(few.variables["forecast"] - few.variables["observed"])
    reach = errors.std() if errors.size else 0.0
    upper = next((bound for bound in (1.0, 8.0, 100.0) if values.max() <= bound), np.inf)
    low, high = (np.mean(np.abs(observed - bound) < reach) > _OFTEN for bound in (0.0, upper))
    return 0.0 if low else None, upper if high else None
