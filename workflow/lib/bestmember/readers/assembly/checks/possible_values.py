"""Checking that values are possible for the quantity that they are said to be of."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from bestmember.archive.layout import VARIABLES
from bestmember.archive.quantities import Quantity
from bestmember.archive.scales import sample_values
from bestmember.readers.interpret.units import convert_units, is_convertible
from bestmember.util.text import format_count
from bestmember.util.tiles import IN_MEMORY_BYTES

_NEVER_NEGATIVE = {
    *("precipitation", "snowfall", "snowdepth", "windspeed", "gust", "visibility", "waveheight"),
    *("relativehumidity", "specifichumidity", "cloudcover"),
}
# Limits that lie well beyond anything measured on Earth, for each everyday unit. Sensors do report
# a humidity of a little over 100%.
_AIR = {"degC": (-110, 70), "K": (163, 343), "degF": (-166, 158)}
_WIND = {"m s-1": (0, 150)}
_LIMITS = {
    **dict.fromkeys(("temperature", "dewpoint", "tmax", "tmin", "wetbulbtemperature"), _AIR),
    **dict.fromkeys(("windspeed", "gust"), _WIND),
    "relativehumidity": {"%": (0, 110), "percent": (0, 110)},
    "cloudcover": {"%": (0, 101), "percent": (0, 101)},
    "sealevelpressure": {"hPa": (800, 1150), "Pa": (80_000, 115_000)},
}


def describe_impossible_values(archive: xr.Dataset) -> Iterator[str]:
    """Describe, for each variable of an archive, any values that its quantity cannot take.

    Of observations that are too large for memory, a sample is checked. Forecasts of that size come
    straight from a model, and are not checked.
    """
    attrs = archive["forecast"].attrs
    quantity, units = Quantity.from_attrs(attrs), attrs.get("units", "1")
    low, high = _find_limits(quantity, units)
    if (low, high) == (-np.inf, np.inf):
        return
    for role in [role for role in VARIABLES if role in archive]:
        variable = archive.variables[role]
        whole = variable.nbytes <= IN_MEMORY_BYTES
        if not whole and role != "observed":
            continue
        values = variable.to_numpy().ravel() if whole else sample_values(variable)
        # Packing leaves a model's zeros slightly negative, and more so once totals are subtracted.
        noise = 1e-6 if role == "observed" else 0.02
        floor = low or -noise * np.fmax.reduce(np.abs(values), initial=0)
        wrong = values[(values < floor) | (values > high)]
        if not wrong.size:
            continue
        if role != "observed" and quantity.is_rain and "window" in archive.coords:
            yield "Some totals of rain come out negative. Check the window with --window."
            continue
        distinct, counts = np.unique(wrong, return_counts=True)
        example = distinct[np.argmax(counts)]
        count = format_count(wrong.size, "value") if whole else "values"
        limit = "is never negative" if example < low == 0 else f"lies between {low:g} and {high:g}"
        trace = ", or --trace if it means a trace" if quantity.is_rain else ""
        yield (
            f"`{role}` has {count} that cannot be real, such as {example:g}: {quantity}"
            f"{'' if units == '1' else f' in {units}'} {limit}. If the value is a code, give "
            f"it to --missing, as in --missing={example:g}{trace}. Otherwise check the unit."
        )


def _find_limits(quantity: Quantity, units: str) -> tuple[float, float]:
    by_unit = _LIMITS.get(quantity.kind or "", {})
    if units in by_unit:
        return by_unit[units]
    for known, limits in by_unit.items() if units != "1" else ():
        if is_convertible(known, units):
            low, high = convert_units(np.array(limits, float), known, units)
            return low, high
    return 0 if quantity.kind in _NEVER_NEGATIVE else -np.inf, np.inf
