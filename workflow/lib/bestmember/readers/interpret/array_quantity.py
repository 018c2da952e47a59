"""Finding the quantity, level and forecast system that a labelled array's metadata state."""

import xarray as xr

from bestmember.archive.quantities import Quantity
from bestmember.readers.interpret.forecast_context import list_standard_names
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.units import normalize_units
from bestmember.readers.vocabulary import is_level, names_forecast_system

_HECTOPASCALS = {"hPa": 1, "millibar": 1, "millibars": 1, "mbar": 1, "Pa": 0.01}


def find_quantity(array: xr.DataArray, name: str | None = None) -> Quantity:
    """Work out an array's quantity and level from its name, attributes and scalar coordinates.

    The first recognised one among its name, CF standard name, GRIB short name and long name is
    used, or else its name as it is. `name`, if given, replaces the array's own name.
    """
    if stored := Quantity.from_attrs(array.attrs).attrs:
        return Quantity.from_attrs(stored)
    names = [str(array.name) if name is None else name, *list_standard_names(array.attrs)]
    found = [Quantity.from_name(each) for each in names]
    from_long_name = Quantity.from_name(str(array.attrs.get("long_name", ""))[:100])
    found += [from_long_name] if from_long_name.kind else []
    best = next((each for each in found if each.kind), found[0])
    # A daily maximum has the same standard name as the temperature itself, so its own name is kept.
    if best is not found[0] and any(
        w in str(array.attrs.get("cell_methods")) for w in ("max", "min")
    ):
        best = found[0]
    return Quantity(best.name, best.level or _find_level(array))


def _get_scalar_coords(array: xr.DataArray) -> dict[str, xr.DataArray]:
    # xarray gives every variable all of a file's scalar coordinates, so the file's own list is
    # consulted.
    own = array.encoding.get("coordinates")
    return {
        str(name): coordinate
        for name, coordinate in array.coords.items()
        if coordinate.size == 1 and (own is None or name in (*str(own).split(), *array.dims))
    }


def _find_level(array: xr.DataArray) -> str:
    for name, coordinate in _get_scalar_coords(array).items():
        attrs = coordinate.attrs
        if not is_level(name) or coordinate.dtype.kind not in "fiu":
            continue
        if array.attrs.get("GRIB_typeOfLevel", name) != name:
            continue
        value, units = coordinate.item(), normalize_units(attrs.get("units"))
        if units in _HECTOPASCALS:
            return f"{value * _HECTOPASCALS[units]:g} hPa"
        # A bare `height` may as well be that of the station.
        if units == "m" and (name != "height" or attrs.get("standard_name") == "height"):
            return f"{value:g} m"
        if units in (None, "1") and name != "height" and value:
            return f"{value:g}"
    return ""


def find_system_tags(array: xr.DataArray) -> dict[str, str]:
    """Return an array's scalar coordinates, such as `model`, that say who made the forecast."""
    return {
        n: as_label(c.item())
        for n, c in _get_scalar_coords(array).items()
        if names_forecast_system(n)
    }
