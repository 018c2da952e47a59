"""Totals, means and extremes over a window of time, and how one window follows from others.

A span is the pair of leads, in hours, at which a window opens and closes. An archive of such
values has the coordinate `window(lead)`: the hours before each lead that its values cover.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from bestmember.util.text import format_list

Bounds = tuple[float, float]
STATISTICS = {"sum": "totals", "mean": "means", "max": "maxima", "min": "minima"}


def window_bounds(lead: float, hours: float) -> Bounds:
    """To the second, so that one window's end is exactly the next one's start."""
    return round((lead - hours) * 3600) / 3600, round(lead * 3600) / 3600


class TimeWindows:
    """The spans for which there are values, and those that can be made of them."""

    def __init__(self, statistic: str, spans: Iterable[Bounds]) -> None:
        self.statistic, self.bounds = statistic, list(spans)
        self._steps: dict[float, list[tuple[float, int, int]]] = defaultdict(list)
        for index, (opens, closes) in enumerate(self.bounds):
            self._steps[closes].append((opens, index, 1))
            # A total can be taken from a longer one. A maximum cannot.
            if statistic in ("sum", "mean"):
                self._steps[opens].append((closes, index, -1))

    @classmethod
    def of(cls, data: xr.Dataset) -> "TimeWindows | None":
        """Those of an archive or a model, if its values are not of instants."""
        if "window" not in data.coords or "statistic" not in data["window"].attrs:
            return None
        pairs = zip(data["lead"].values.flat, data["window"].values.flat, strict=True)
        return cls(data["window"].attrs["statistic"], (window_bounds(*pair) for pair in pairs))

    def _routes(self, closes: float) -> dict[float, tuple[float, int, int]]:
        """Each lead that spans link to this one, with the last step of the shortest way there."""
        routes, queue = {closes: (closes, -1, 0)}, [closes]
        for here in queue:
            for there, index, sign in self._steps.get(here, ()):
                if there not in routes:
                    routes[there] = (here, index, sign)
                    queue.append(there)
        return routes

    def ending_at(self, closes: float) -> list[Bounds]:
        """Every span that can be made to close at this lead, the shortest first."""
        return [(at, closes) for at in sorted(self._routes(closes), reverse=True) if at < closes]

    def terms(self, wanted: Bounds) -> list[tuple[int, float]]:
        """Which spans make up another, and with what weights. Empty if none do."""
        if wanted in self.bounds:
            return [(self.bounds.index(wanted), 1.0)]
        (at, closes), terms = wanted, []
        routes = self._routes(closes)
        while at in routes and at != closes:
            at, index, sign = routes[at]
            share = np.ptp(self.bounds[index]) / np.ptp(wanted) if self.statistic == "mean" else 1
            terms.append((index, float(sign * share)))
        return terms

    def combine(
        self, values: xr.Variable, wanted: Sequence[Bounds], *, rain: bool = False
    ) -> xr.Variable:
        """Values whose `lead` runs over these spans, over the wanted ones. Lazy; NaN if need be."""
        array = _Combined(values, [self.terms(each) for each in wanted], self.statistic, rain)
        return xr.Variable(values.dims, indexing.LazilyIndexedArray(array), values.attrs)

    def coordinate(self) -> xr.Variable:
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
    """The statistic over a whole window, from its weighted parts. Any missing part makes it NaN."""
    merge: Mapping[str, Any] = {"max": np.maximum, "min": np.minimum}
    result = None
    for values, weight in parts:
        part = values * weight
        result = part if result is None else merge.get(statistic, np.add)(result, part)
    assert result is not None
    return result


class _Combined(BackendArray):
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

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        kept = [part if isinstance(part, slice) else slice(part, part + 1) for part in key]
        wanted, kept[self._axis] = self._terms[kept[self._axis]], slice(None)
        given = np.moveaxis(self._values[tuple(kept)].to_numpy(), self._axis, 0)
        result = np.full((len(wanted), *given.shape[1:]), np.nan, self.dtype)
        for row, terms in enumerate(wanted):
            if terms:
                parts = [(given[index].astype(float), weight) for index, weight in terms]
                value = merge_parts(parts, self._statistic)
                if self._rain and any(weight < 0 for _, weight in terms):
                    # Packing rounds each total on its own, so a dry spell can come out below zero.
                    noise = 0.02 * merge_parts(((abs(v), abs(w)) for v, w in parts), "sum")
                    value = np.where((value < 0) & (-value <= noise), 0, value)
                result[row] = value
        result = np.moveaxis(result, 0, self._axis)
        return result[tuple(slice(None) if isinstance(part, slice) else 0 for part in key)]
