"""Totals, means and extremes over windows of time, and deriving one window from others.

A *window* is the stretch of a forecast that a value covers, as a day's total of rain covers 24
hours. Its *bounds* are the leads, in hours, at which it opens and closes. An archive of such values
labels each with its closing lead, and gives the window's length in the coordinate `window(lead)`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from bestmember.util.lazy import LazyArray
from bestmember.util.text import format_list

Bounds = tuple[float, float]
STATISTICS = {"sum": "totals", "mean": "means", "max": "maxima", "min": "minima"}


def window_bounds(lead: float, hours: float) -> Bounds:
    """Return the bounds `(opens, closes)` of the window of so many `hours` that closes at `lead`.

    Both are rounded to the second, so that one window closes exactly where the next opens.
    """
    return round((lead - hours) * 3600) / 3600, round(lead * 3600) / 3600


class TimeWindows:
    """A set of time windows that have values, from which values over other windows are derived.

    For example, totals over 0-6 h and 6-12 h give the total over 0-12 h, and totals over 0-6 h and
    0-12 h give that over 6-12 h.

    Parameters
    ----------
    statistic
        What a value is over its window: "sum", "mean", "max" or "min".
    bounds
        The leads `(opens, closes)` of each window, in hours.
    """

    def __init__(self, statistic: str, bounds: Iterable[Bounds]) -> None:
        self.statistic, self.bounds = statistic, list(bounds)
        # A graph of leads. Each edge is (other lead, index of the window between them, sign).
        self._steps: dict[float, list[tuple[float, int, int]]] = defaultdict(list)
        for index, (opens, closes) in enumerate(self.bounds):
            self._steps[closes].append((opens, index, 1))
            # A total or a mean can be subtracted from a longer one, but an extreme cannot.
            if statistic in ("sum", "mean"):
                self._steps[opens].append((closes, index, -1))

    @classmethod
    def of(cls, data: xr.Dataset) -> "TimeWindows | None":
        """Read the windows of an archive or a fitted model; None if its values are of instants."""
        if "window" not in data.coords or "statistic" not in data["window"].attrs:
            return None
        pairs = zip(data["lead"].values.flat, data["window"].values.flat, strict=True)
        return cls(data["window"].attrs["statistic"], (window_bounds(*pair) for pair in pairs))

    def _find_routes(self, closes: float) -> dict[float, tuple[float, int, int]]:
        """Find each lead that a chain of windows links to `closes`, by breadth-first search.

        Each maps to the first link of its shortest chain: (next lead, index of the window, sign).
        """
        routes, queue = {closes: (closes, -1, 0)}, [closes]
        for here in queue:
            for there, index, sign in self._steps.get(here, ()):
                if there not in routes:
                    routes[there] = (here, index, sign)
                    queue.append(there)
        return routes

    def ending_at(self, closes: float) -> list[Bounds]:
        """List the bounds of every derivable window that closes at this lead, shortest first."""
        return [
            (at, closes) for at in sorted(self._find_routes(closes), reverse=True) if at < closes
        ]

    def terms(self, wanted: Bounds) -> list[tuple[int, float]]:
        """Express a wanted window as a weighted combination of the windows in this set.

        Returns pairs of an index into `bounds` and a weight, which is negative for a window to
        subtract. The list is empty if the wanted window cannot be derived.
        """
        if wanted in self.bounds:
            return [(self.bounds.index(wanted), 1.0)]
        (at, closes), terms = wanted, []
        routes = self._find_routes(closes)
        while at in routes and at != closes:
            at, index, sign = routes[at]
            share = np.ptp(self.bounds[index]) / np.ptp(wanted) if self.statistic == "mean" else 1
            terms.append((index, float(sign * share)))
        return terms

    def combine(
        self, values: xr.Variable, wanted: Sequence[Bounds], *, rain: bool = False
    ) -> xr.Variable:
        """Derive values over the wanted windows from values over the windows in this set.

        Parameters
        ----------
        values
            An array whose dimension `lead` has an entry for each of `bounds`.
        wanted
            The bounds of the windows to derive.
        rain
            Whether a difference that is negative only through rounding is set to zero.

        Returns
        -------
        A lazy array whose `lead` has an entry for each wanted window. It is NaN for a window that
        cannot be derived, or that has a part missing.
        """
        array = _DerivedWindowArray(
            values, [self.terms(each) for each in wanted], self.statistic, rain
        )
        return xr.Variable(values.dims, array.wrap(), values.attrs)

    def coordinate(self) -> xr.Variable:
        """Build the coordinate `window(lead)`, which stores each window's length in hours."""
        hours = [round((closes - opens) * 3600) / 3600 for opens, closes in self.bounds]
        attrs = {"long_name": "time before the lead that a value covers", "units": "hours"}
        return xr.Variable("lead", hours, {**attrs, "statistic": self.statistic})

    def __str__(self) -> str:
        hours = sorted({round(closes - opens, 4) for opens, closes in self.bounds} - {0})
        if len(hours) > 1 and not any(opens for opens, _ in self.bounds):
            return f"{STATISTICS[self.statistic]} since the start"
        return (
            f"{STATISTICS[self.statistic]} over {format_list((f'{h:g}' for h in hours), 4) or 0} h"
        )


def merge_parts(parts: Iterable[tuple[np.ndarray, float]], statistic: str) -> np.ndarray:
    """Combine the values over the parts of a window into the value over the whole window.

    Parameters
    ----------
    parts
        One or more pairs of an array and its weight. Any NaN among the parts gives NaN.
    statistic
        For "sum" and "mean" the weighted parts are added. For "max" and "min" their extreme is
        taken.
    """
    merge: Mapping[str, Any] = {"max": np.maximum, "min": np.minimum}
    result = None
    for values, weight in parts:
        part = values * weight
        result = part if result is None else merge.get(statistic, np.add)(result, part)
    assert result is not None
    return result


class _DerivedWindowArray(LazyArray):
    takes_positions = False

    def __init__(
        self,
        values: xr.Variable,
        terms: Sequence[list[tuple[int, float]]],
        statistic: str,
        rain: bool,
    ) -> None:
        self._values, self._terms, self._statistic = values, terms, statistic
        self._rain = rain
        self._axis = values.dims.index("lead")
        self.shape = tuple(len(terms) if d == "lead" else n for d, n in values.sizes.items())
        self.dtype = np.result_type(values.dtype, np.float32)

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        slices = [part if isinstance(part, slice) else slice(part, part + 1) for part in key]
        wanted, slices[self._axis] = self._terms[slices[self._axis]], slice(None)
        given = np.moveaxis(self._values[tuple(slices)].to_numpy(), self._axis, 0)
        result = np.full((len(wanted), *given.shape[1:]), np.nan, self.dtype)
        for row, terms in enumerate(wanted):
            if terms:
                parts = [(given[index].astype(float), weight) for index, weight in terms]
                value = merge_parts(parts, self._statistic)
                if self._rain and any(weight < 0 for _, weight in terms):
                    # Files round each total separately, so a dry spell can come out just below
                    # zero.
                    noise = 0.02 * merge_parts(((abs(v), abs(w)) for v, w in parts), "sum")
                    value = np.where((value < 0) & (-value <= noise), 0, value)
                result[row] = value
        result = np.moveaxis(result, 0, self._axis)
        return result[tuple(slice(None) if isinstance(part, slice) else 0 for part in key)]
