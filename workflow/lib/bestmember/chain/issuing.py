"""Put dressed forecasts into the form in which they are issued: units, valid times and digits."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from bestmember.archive.layout import valid_time, variable
from bestmember.chain.rows import Row, format_labels, rows_of
from bestmember.readers.interpret.units import convert_units

_STEPS_IN_RANGE = 1000  # a quantile is given to this share of the training forecasts' range
_FIGURES = 3
_COLUMNS = {
    "value": ("quantile", "q{level:g}"),
    "probability": ("threshold", "p_{side}_{level:g}"),
    "any_time_probability": ("threshold", "p_any_{side}_{level:g}"),
}


def convert_result(
    result: xr.Dataset, source: str, target: str, thresholds: np.ndarray
) -> xr.Dataset:
    """Convert dressed forecasts to the unit in which they are wanted.

    Parameters
    ----------
    result
        Members, quantiles or observations in the unit `source`, and any probabilities.
    source, target
        The model's unit, and the one that is wanted.
    thresholds
        The labels of the dimension `threshold` in the wanted unit, as the user gave them.
    """
    if "threshold" in result.dims:
        result = result.assign_coords(
            threshold=variable("threshold", thresholds, "threshold", target)
        )
    names = [name for name in result if "probability" not in str(name)] if source != target else []
    return result.assign(
        {
            name: result[name]
            .copy(data=convert_units(result[name].to_numpy().astype(float), source, target))
            .assign_attrs(units=target)
            for name in names
        }
    )


def add_valid_times(result: xr.Dataset) -> xr.Dataset:
    """Add the coordinate `valid_time(init, lead)`, the time for which each forecast is valid."""
    valid = valid_time(result).variable
    return result.assign_coords(valid_time=(valid.dims, valid.data, {"long_name": "valid time"}))


def issued_rows(
    result: xr.Dataset, *, units: str, below: bool, extent: float, digits: int | None
) -> Iterator[Row]:
    """Yield the rows of `dress`'s CSV file, with a column for each quantile and threshold.

    Parameters
    ----------
    result
        Quantiles and probabilities; or members, which keep a row each and all their digits, so that
        they can be read back.
    units
        The unit of the values, for the last column. The valid time comes before it.
    below
        Whether the probabilities are of values below the thresholds.
    extent
        The range of the training forecasts, or NaN. A quantile keeps a thousandth of it, and three
        significant figures if it is small. A probability keeps three decimals, and more where it
        would otherwise seem to be 0 or 1.
    digits
        A number of significant figures for all values, in place of those rules.
    """
    for name, (dim, pattern) in _COLUMNS.items():
        for level in result[dim].data if name in result else ():
            column = result[name].sel({dim: level}, drop=True)
            if digits is None:
                values = column.to_numpy()
                rounded = (
                    _round_value(values, extent) if dim == "quantile" else _round_chance(values)
                )
                column = column.copy(data=rounded)
            result = result.assign(
                {pattern.format(level=level, side="below" if below else "above"): column}
            )
    result = result.drop_dims(["quantile", "threshold"], errors="ignore")
    if digits is not None:
        result = result.map(lambda v: v.copy(data=_round(v.data, _decimals_for(v.data, digits))))
    valid = valid_time(result).variable
    result = result.assign(
        valid=(valid.dims, np.array(format_labels(valid.data.ravel())).reshape(valid.shape)),
        units="" if units == "1" else units,
    )
    return rows_of(result, (*(["location"] if "location" in result.coords else []), "init", "lead"))


def _round_value(values: np.ndarray, extent: float) -> np.ndarray:
    if not extent > 0:
        return _round(values, _decimals_for(values, 2 * _FIGURES))
    decimals = -math.floor(math.log10(extent / _STEPS_IN_RANGE))
    return _round(values, _decimals_for(values, _FIGURES).clip(decimals, decimals + _FIGURES - 1))


def _round_chance(values: np.ndarray) -> np.ndarray:
    return _round(values, np.maximum(_FIGURES, _decimals_for(np.minimum(values, 1 - values), 1)))


def _decimals_for(values: np.ndarray, figures: int) -> np.ndarray:
    """Count the decimals that give each value so many significant figures."""
    return figures - 1 - np.floor(np.log10(np.where(np.abs(values) > 1e-99, np.abs(values), 1)))


def _round(values: np.ndarray, decimals: np.ndarray) -> np.ndarray:
    return np.rint(values * 10.0**decimals) / 10.0**decimals + 0.0  # which turns -0 into 0
