"""Cut an archive into slabs that are read at once, and those into blocks that fit the cache.

Blocks are small so that arithmetic is fast. Slabs are large because a few stations of a file that
stores its stations last are slow to read.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS
from bestmember.archive.layout import VARIABLES
from bestmember.blocks.block import Block, independent_dims
from bestmember.util.tiles import tile_slices

VALUES_IN_BLOCK = 2**19
BLOCKS_IN_SLAB = 32
_FEW = 16  # NumPy sums the members of one point faster than those of fewer points than this

#: A box of series, along the independent dimensions.
Where = Mapping[str, slice]


@dataclass(frozen=True)
class ReadBatch:
    """Some series that have not been read yet. It can be sent to another machine."""

    archive: xr.Dataset
    beside: Mapping[str, xr.Variable]
    across: tuple[str, ...]
    where: Where
    #: A block's length along each independent dimension.
    steps: Mapping[str, int]

    def read(self) -> Iterator[tuple[Where, "_BlockViews"]]:
        """Each block, with its place in the whole archive."""
        archive, outer = self.archive, {dim: self.archive.sizes[dim] for dim in self.steps}
        space = {dim: archive.sizes[dim] for dim in (*self.across, "lead")}

        def laid_out(variable: xr.Variable, *own: str) -> np.ndarray:
            points = space if own or "lead" in variable.dims else {}
            others = own or [dim for dim in variable.dims if dim not in (*outer, *points)]
            sizes = {dim: {**archive.sizes, **variable.sizes}[dim] for dim in others}
            values = variable.compute().set_dims({**sizes, **outer, **points}).to_numpy()
            return values.reshape(*sizes.values(), *outer.values(), math.prod(points.values()))

        arrays = {
            name: laid_out(archive.variables[name], "init", *["member"] * (name == "forecast"))
            for name in VARIABLES
            if name in archive
        }
        beside = {name: laid_out(variable) for name, variable in self.beside.items()}
        labels = {dim: [*map(str, archive[dim].to_numpy())] for dim in outer}
        for corner in product(*(range(0, outer[dim], self.steps[dim]) for dim in outer)):
            box = {d: slice(at, at + self.steps[d]) for d, at in zip(outer, corner, strict=True)}
            cut: Any = (..., *box.values(), slice(None))
            where = {
                dim: slice(start + part.start, start + min(part.stop, outer[dim]))
                for (dim, part), start in zip(box.items(), self._corner, strict=True)
            }
            yield (
                where,
                _BlockViews(
                    {name: values[cut] for name, values in arrays.items()},
                    {name: values[cut] for name, values in beside.items()},
                    [labels[dim][part] for dim, part in box.items()],
                    archive["init"].to_numpy(),
                    archive["lead"].variable,
                    str(archive["forecast"].attrs.get("units", "1")),
                ),
            )

    @property
    def _corner(self) -> list[int]:
        return [self.where[dim].start for dim in self.steps]


@dataclass(frozen=True)
class _BlockViews:
    """Views of a slab, `(..., *independent dimensions, point)`, that a thread can unpack."""

    arrays: Mapping[str, np.ndarray]
    beside: Mapping[str, np.ndarray]
    labels: Sequence[Sequence[str]]
    init: np.ndarray
    lead: xr.Variable
    units: str

    def unpacked(self) -> Block:
        """In float64. Absent observations are all NaN."""

        def flat(values: np.ndarray) -> np.ndarray:
            own = values.shape[: -1 - len(self.labels)]
            return values.reshape(*own, math.prod(values.shape[len(own) :]))

        arrays = {name: flat(_as_float64(values)) for name, values in self.arrays.items()}
        shape = (len(self.init), arrays["forecast"].shape[-1])
        return Block(
            forecast=arrays["forecast"],
            observed=arrays["observed"] if "observed" in arrays else np.full(shape, np.nan),
            best_guess=arrays.get("best_guess"),
            init=self.init,
            lead=np.tile(self.lead.to_numpy(), shape[1] // self.lead.size),
            units=self.units,
            labels=list(product(*self.labels)),
            in_months=self.lead.attrs.get("units") == MONTHS and self.init.dtype.kind == "M",
            beside={name: flat(values) for name, values in self.beside.items()},
        )


@dataclass(frozen=True)
class Partition:
    """How an archive falls into blocks. That depends on its shape, and never on the machine.

    `beside` holds other variables on the archive's labels. `room` is how many values the work
    needs at each point, besides those that it is given.
    """

    archive: xr.Dataset
    across: Sequence[str] = ()
    beside: Mapping[str, xr.Variable] | None = None
    room: float = 0

    @property
    def outer(self) -> dict[str, int]:
        return {dim: self.archive.sizes[dim] for dim in independent_dims(self.archive, self.across)}

    @property
    def space(self) -> dict[str, int]:
        return {dim: self.archive.sizes[dim] for dim in (*self.across, "lead")}

    @property
    def steps(self) -> dict[str, int]:
        given = self.archive["forecast"].size + sum(v.size for v in (self.beside or {}).values())
        each = given / math.prod(self.outer.values()) + self.room * math.prod(self.space.values())
        series = int(VALUES_IN_BLOCK / each)
        if math.prod(self.space.values()) == 1 and series < _FEW:
            series = 1
        first = next(tile_slices(self.outer, series))
        return {dim: part.stop for dim, part in first.items()}

    @property
    def counts(self) -> dict[str, int]:
        """The blocks along each independent dimension."""
        return {dim: math.ceil(self.outer[dim] / step) for dim, step in self.steps.items()}

    def slabs(self, most_blocks: int = BLOCKS_IN_SLAB) -> Iterator[ReadBatch]:
        steps, names = self.steps, [name for name in VARIABLES if name in self.archive]
        bare = self.archive[names].reset_coords(drop=True)
        for box in tile_slices(self.counts, most_blocks):
            where = {d: slice(at.start * steps[d], at.stop * steps[d]) for d, at in box.items()}
            beside = {
                name: variable.isel(where, missing_dims="ignore")
                for name, variable in (self.beside or {}).items()
            }
            yield ReadBatch(bare.isel(where), beside, tuple(self.across), where, steps)

    def __iter__(self) -> Iterator[Block]:
        return (block.unpacked() for slab in self.slabs() for _, block in slab.read())


def _as_float64(values: np.ndarray) -> np.ndarray:
    # R writes NA as a signalling NaN, at which every later sum would warn. Arithmetic quiets it.
    with np.errstate(invalid="ignore"):
        if values.dtype == np.float64 and values.flags.c_contiguous and not np.isnan(values.sum()):
            return values
        return np.add(values, 0.0, dtype=np.float64, order="C")
