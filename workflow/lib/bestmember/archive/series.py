"""Walk an archive one independent series at a time, as plain arrays, and label what comes back.

A series is one station or replicate. Its `space` axis is the space in which best members are found:
the leads, times any dimensions named in `across`. Large files are read in blocks.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS
from bestmember.archive.layout import VARIABLES, further_dims
from bestmember.errors import InputError
from bestmember.progress import track

_BLOCK_VALUES = 2**24
_LONGEST_MONTH = 31 * 24

Fields = Mapping[str, xr.Variable]


@dataclass(frozen=True)
class Series:
    """`forecast` is `(init, member, space)`; `observed` and `best_guess` are `(init, space)`."""

    forecast: np.ndarray
    observed: np.ndarray
    best_guess: np.ndarray | None
    init: np.ndarray
    lead: np.ndarray  # of each point of `space`
    units: str = "1"
    labels: tuple[str, ...] = ()  # along the independent dimensions; they key the random streams
    index: tuple[int, ...] = ()
    in_months: bool = False

    @property
    def wait(self) -> np.ndarray:
        """How long after its start each point has verified, in hours. A month must be over."""
        return (self.lead + 1) * _LONGEST_MONTH if self.in_months else self.lead

    def cases(self, rows: np.ndarray) -> "Series":
        """Some of the starts."""
        arrays = {name: getattr(self, name) for name in (*VARIABLES, "init")}
        return replace(self, **{n: a[rows] for n, a in arrays.items() if a is not None})


def independent_dims(archive: xr.Dataset, across: Sequence[str] = ()) -> tuple[str, ...]:
    """The dimensions along which series are treated apart."""
    further = further_dims(archive)
    for dim in across:
        if dim not in further:
            offered = ", ".join(further) or "none"
            raise InputError(
                f"Best members cannot be found across `{dim}`: the archive's further dimensions "
                f"are {offered}."
            )
    return tuple(dim for dim in further if dim not in across)


def each_series(archive: xr.Dataset, across: Sequence[str] = ()) -> Iterator[Series]:
    """The archive's series, in float64. Absent observations are all NaN."""
    outer = independent_dims(archive, across)
    space = (*across, "lead")
    lead = np.tile(archive["lead"].to_numpy(), math.prod(archive.sizes[dim] for dim in across))
    labels = [archive[dim].to_numpy() for dim in outer]
    init = archive["init"].to_numpy()
    for index, values in _read_in_blocks(archive, outer, space):
        arrays = {
            name: _as_float64(array).reshape(*array.shape[: -len(space)], len(lead))
            for name, array in values.items()
        }
        yield Series(
            forecast=arrays["forecast"],
            observed=arrays.get("observed", np.full((len(init), len(lead)), np.nan)),
            best_guess=arrays.get("best_guess"),
            init=init,
            lead=lead,
            units=str(archive["forecast"].attrs.get("units", "1")),
            labels=tuple(str(along[i]) for along, i in zip(labels, index, strict=True)),
            index=index,
            in_months=archive["lead"].attrs.get("units") == MONTHS and init.dtype.kind == "M",
        )


def map_series(
    compute: Callable[[Series], Fields],
    archive: xr.Dataset,
    *,
    across: Sequence[str] = (),
    description: str = "Working",
) -> xr.Dataset:
    """Gather the variables that `compute` returns for each series, with `space` unfolded."""
    outer = independent_dims(archive, across)
    outer_shape = tuple(archive.sizes[dim] for dim in outer)
    space = {dim: archive.sizes[dim] for dim in (*across, "lead")}
    gathered: dict[str, xr.Variable] = {}
    for series in track(each_series(archive, across), description, math.prod(outer_shape)):
        for name, field in compute(series).items():
            if name not in gathered:
                sizes = dict(zip(outer, outer_shape, strict=True))
                for dim, size in field.sizes.items():
                    sizes.update(space if dim == "space" else {str(dim): size})
                empty = np.empty(tuple(sizes.values()), field.dtype)
                gathered[name] = xr.Variable(tuple(sizes), empty, field.attrs)
            whole = gathered[name].data
            whole[series.index] = field.data.reshape(whole.shape[len(outer) :])
    used = {dim for field in gathered.values() for dim in field.dims} | set(space)
    coords = {name: c.variable for name, c in archive.coords.items() if set(c.dims) <= used}
    return xr.Dataset(gathered, coords)


def _as_float64(values: np.ndarray) -> np.ndarray:
    # R writes NA as a signalling NaN, at which every later sum would warn. Arithmetic quiets it.
    with np.errstate(invalid="ignore"):
        if values.dtype == np.float64 and not np.isnan(values.sum()):
            return np.ascontiguousarray(values)
        return np.add(values, 0.0, dtype=np.float64, order="C")


def _read_in_blocks(
    archive: xr.Dataset, outer: tuple[str, ...], space: tuple[str, ...]
) -> Iterator[tuple[tuple[int, ...], dict[str, np.ndarray]]]:
    """Read several series at once: one station of a file that stores stations last is slow."""
    shape = tuple(archive.sizes[dim] for dim in outer)
    per_block = max(1, _BLOCK_VALUES * math.prod(shape) // max(archive["forecast"].size, 1))
    block: dict[str, np.ndarray] = {}
    for index in np.ndindex(shape):
        offset = index[-1] % per_block if outer else 0
        if offset == 0:
            where: dict[str, Any] = {
                dim: slice(i, i + (per_block if dim == outer[-1] else 1))
                for dim, i in zip(outer, index, strict=True)
            }
            block.clear()
            part = archive.isel(where)
            for name in VARIABLES.keys() & archive.data_vars.keys():
                dims = (*outer, "init", *(["member"] if name == "forecast" else []), *space)
                variable = part[name].variable.compute()
                values = variable.set_dims({dim: part.sizes[dim] for dim in dims}).to_numpy()
                block[name] = values.reshape(-1, *values.shape[len(outer) :])
        yield index, {name: values[offset] for name, values in block.items()}
