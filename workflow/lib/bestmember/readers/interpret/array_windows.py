"""Reading the window of time that a labelled array's values cover.

A window may be stated by GRIB's keys, by CF's bounds and cell methods, or by an archive's
coordinate `window`.
"""

import math
import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from bestmember.archive.quantities import Quantity
from bestmember.archive.windows import STATISTICS
from bestmember.errors import InputError
from bestmember.readers.interpret.array_cutting import drop_constant_dims
from bestmember.readers.interpret.leads import convert_to_hours
from bestmember.readers.interpret.units import is_convertible
from bestmember.readers.interpret.valid_times import HOUR
from bestmember.readers.interpret.window_spec import WindowSpec
from bestmember.readers.vocabulary import STANDARD_NAMES, role_of

_GRIB = {"accum": "sum", "avg": "mean", "max": "max", "min": "min"}
_CF = {"sum": "sum", "mean": "mean", "maximum": "max", "minimum": "min"}
# In its first edition of GRIB, ECMWF marks these totals since the start as if of an instant.
_ECMWF_TOTALS = {"tp", "cp", "lsp", "sf", "e", "ro", "sro", "ssrd", "strd", "ssr", "str", "sund"}

# The positions that select part of a variable, as `isel` takes them. Empty selects all of it.
Part = dict[str, np.ndarray]


def read_windows(
    dataset: xr.Dataset, name: str, source: str
) -> Iterator[tuple[Part, WindowSpec | None]]:
    """Yield each part of a variable whose values share one window, together with that window.

    The window is None for values of an instant. Raises `InputError` if the windows vary along more
    than one dimension.
    """
    array = dataset[name]
    attrs = array.attrs
    statistic = _read_statistic(array)
    if "GRIB_stepLength" in attrs:
        unmarked = attrs["GRIB_centre"] == "ecmf" and attrs["GRIB_shortName"] in _ECMWF_TOTALS
        hours = attrs["GRIB_stepLength"] if statistic else math.inf
        yield {}, WindowSpec(statistic or "sum", hours) if statistic or unmarked else None
    elif "window" in array.coords and array["window"].attrs.get("statistic") in STATISTICS:
        stored = array["window"].variable
        hours = stored.copy(data=_convert_to_hours(stored, "hours"))
        yield from _group_by_window(
            stored.attrs["statistic"], hours, xr.zeros_like(hours), name, source
        )
    elif (edges := _read_time_bounds(dataset, name)) and (
        statistic := statistic or _infer_statistic(array)
    ):
        yield from _group_by_window(statistic, edges[1] - edges[0], edges[1], name, source)
    else:
        yield {}, WindowSpec("sum", None, sure=False) if statistic == "sum" else None


def read_statistic_only(array: xr.DataArray) -> WindowSpec | None:
    """Return a window that has only the array's statistic, or None if the array states none.

    This serves when the user gives the window's length, which overrides that in the file.
    """
    stored = array["window"].attrs.get("statistic") if "window" in array.coords else None
    statistic = stored if stored in STATISTICS else _read_statistic(array)
    return WindowSpec(statistic, None, sure=False) if statistic else None


def _read_statistic(array: xr.DataArray) -> str | None:
    return _GRIB.get(array.attrs.get("GRIB_stepType", "")) or _read_cell_method(array)


def _is_time_axis(name: str, variable: xr.Variable | None) -> bool:
    standard = "" if variable is None else str(variable.attrs.get("standard_name"))
    role = STANDARD_NAMES.get(standard) or role_of(standard) or STANDARD_NAMES.get(name)
    return (role or role_of(name)) in ("time", "valid", "lead")


def _read_cell_method(array: xr.DataArray) -> str | None:
    text = re.sub(r"\([^)]*\)", "", str(array.attrs.get("cell_methods", ""))[:500])
    methods = [
        method
        for names, method in re.findall(r"((?:\b\w+: *)+)(\w+)", text)
        if any(_is_time_axis(n, array.coords.variables.get(n)) for n in re.findall(r"\w+", names))
    ]
    # Values with two methods, such as a month's mean of daily maxima, cannot be converted to
    # another window.
    return _CF.get(methods[0]) if len(set(methods)) == 1 else None


def _infer_statistic(array: xr.DataArray) -> str | None:
    """Return "sum" for a depth of rain, which over a window can only be a total; otherwise None."""
    rain = Quantity.from_name(str(array.name)).kind == "precipitation"
    return "sum" if rain and is_convertible(str(array.attrs.get("units")), "mm") else None


def _convert_to_hours(variable: xr.Variable, units: str) -> np.ndarray:
    """Convert dates or durations to hours. Dates count from an arbitrary origin."""
    values = variable.to_numpy()
    if values.dtype.kind in "fiu":
        return convert_to_hours(
            values, str(variable.attrs.get("units", units)).partition(" since")[0]
        )
    if values.dtype.kind == "O":
        origin = values.flat[0].replace(year=1970, month=1, day=1, hour=0, minute=0, second=0)
        values = (values - origin).astype("timedelta64[s]")
    return (values if values.dtype.kind == "m" else values - np.datetime64(0, "s")) / HOUR


def _read_time_bounds(dataset: xr.Dataset, name: str) -> tuple[xr.Variable, xr.Variable] | None:
    """Read from CF's bounds when each window opens and closes, in hours after its own label."""
    for label, axis in dataset.variables.items():
        named = axis.attrs.get("bounds") or axis.encoding.get("bounds")
        bounds = dataset.variables.get(str(named or f"{label}_bnds"))
        if bounds is None or not _is_time_axis(str(label), axis):
            continue
        pair = [dim for dim in bounds.dims if dim not in axis.dims]
        fits = set(axis.dims) <= set(dataset[name].dims) & set(bounds.dims)
        units = str(axis.attrs.get("units") or axis.encoding.get("units", "hours"))
        if fits and [bounds.sizes[d] for d in pair] == [2] and not re.match("month|year", units):
            here = xr.Variable(axis.dims, _convert_to_hours(axis, units))
            edges = xr.Variable(bounds.dims, _convert_to_hours(bounds, units)) - here
            return edges.min(pair), edges.max(pair)
    return None


def _group_by_window(
    statistic: str, hours: xr.Variable, ahead: xr.Variable, name: str, source: str
) -> Iterator[tuple[Part, WindowSpec | None]]:
    """Group a variable's values by their window's length, `hours`, and its offset, `ahead`."""
    # Each pair of seconds is held as one complex number, so that `np.unique` finds the distinct
    # pairs.
    both = drop_constant_dims((hours * 3600).round() + 1j * (ahead * 3600).round())
    distinct = np.unique(both.values[np.isfinite(both.values)])
    if len(distinct) > 1 and both.ndim > 1:
        raise InputError(
            f"The windows of `{name}` in {source} differ from start to start. "
            "Give each start a file of its own, or state one window with --window."
        )
    for each in distinct:
        part = {str(both.dims[0]): np.flatnonzero(both == each)} if len(distinct) > 1 else {}
        yield part, WindowSpec(statistic, float(each.real) / 3600, ahead=float(each.imag) / 3600)
    if not len(distinct):
        yield {}, None
