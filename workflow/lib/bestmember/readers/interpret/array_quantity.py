"""The quantity, level and forecast system that a labelled array says it is of."""

import xarray as xr

from bestmember.archive.quantities import Quantity
from bestmember.readers.interpret.forecast_context import other_names
from bestmember.readers.interpret.labels import as_label
from bestmember.readers.interpret.units import tidy_units
from bestmember.readers.vocabulary import is_level, is_system

_HECTOPASCALS = {"hPa": 1, "millibar": 1, "millibars": 1, "mbar": 1, "Pa": 0.01}


def quantity_of(array: xr.DataArray, name: str | None = None) -> Quantity:
    """By the first of its names that is known, or else by its own. `name` stands for its own."""
    if stored := Quantity.from_attrs(array.attrs).attrs:
        return Quantity.from_attrs(stored)
    names = [str(array.name) if name is None else name, *other_names(array.attrs)]
    found = [Quantity.from_name(each) for each in names]
    described = Quantity.from_name(str(array.attrs.get("long_name", ""))[:100])
    found += [described] if described.kind else []
    best = next((each for each in found if each.kind), found[0])
    # A day's maximum has the standard name of the temperature itself.
    if best is not found[0] and any(
        w in str(array.attrs.get("cell_methods")) for w in ("max", "min")
    ):
        best = found[0]
    return Quantity(best.name, best.level or _level(array))


def _single(array: xr.DataArray) -> dict[str, xr.DataArray]:
    # xarray gives every variable all of a file's scalar coordinates.
    own = array.encoding.get("coordinates")
    return {
        str(name): coordinate
        for name, coordinate in array.coords.items()
        if coordinate.size == 1 and (own is None or name in (*str(own).split(), *array.dims))
    }


def _level(array: xr.DataArray) -> str:
    for name, coordinate in _single(array).items():
        attrs = coordinate.attrs
        if not is_level(name) or coordinate.dtype.kind not in "fiu":
            continue
        if array.attrs.get("GRIB_typeOfLevel", name) != name:
            continue
        value, units = coordinate.item(), tidy_units(attrs.get("units"))
        if units in _HECTOPASCALS:
            return f"{value * _HECTOPASCALS[units]:g} hPa"
        # A bare `height` may as well be that of the station.
        if units == "m" and (name != "height" or attrs.get("standard_name") == "height"):
            return f"{value:g} m"
        if units in (None, "1") and name != "height" and value:
            return f"{value:g}"
    return ""


def systems_of(array: xr.DataArray) -> dict[str, str]:
    """Labels such as the `model`, which matter only if other files have other ones."""
    return {n: as_label(c.item()) for n, c in _single(array).items() if is_system(n)}
