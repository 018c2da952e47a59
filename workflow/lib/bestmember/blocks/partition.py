"""Cut an archive into batches that are read at once, and those into blocks that fit the cache.

Blocks are small so that arithmetic is fast. Batches are large because a few stations of a file that
stores its stations last are slow to read.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import MONTHS
from bestmember.archive.layout import VARIABLES
from bestmember.archive.observation_lag import ObservationLag
from bestmember.archive.predictors import find_predictors
from bestmember.blocks.block import Block, independent_dims
from bestmember.util.tiles import tile_slices

VALUES_IN_BLOCK = 2**19
BLOCKS_IN_BATCH = 32
# With one point in each series, NumPy is slower on a block of fewer series than on one at a time.
_FEWEST_SERIES = 16

#: A box of series in the archive: a slice along each independent dimension, such as `location`.
Region = Mapping[str, slice]


@dataclass(frozen=True)
class ReadBatch:
    """A few blocks' worth of an archive, not yet read, which can be sent to another machine."""

    archive: xr.Dataset
    extra_inputs: Mapping[str, xr.Variable]
    across: tuple[str, ...]
    #: Where the batch lies in the whole archive.
    region: Region
    #: A block's length along each independent dimension.
    block_shape: Mapping[str, int]

    def read(self) -> Iterator[tuple[Region, Callable[[], Block]]]:
        """Read the batch, and yield each block's region with a function that builds the block.

        Building copies values, so it is left to the thread that will work on the block.
        """
        archive, shape = self.archive, self.block_shape
        outer = {dim: archive.sizes[dim] for dim in shape}
        space = {dim: archive.sizes[dim] for dim in (*self.across, "lead")}

        def lay_out(variable: xr.Variable, leading: Sequence[str] = ()) -> np.ndarray:
            """Load a variable as `(*its other dimensions, *independent dimensions, point)`."""
            points = space if leading or "lead" in variable.dims else {}
            others = leading or [str(d) for d in variable.dims if d not in (*outer, *points)]
            sizes = {dim: {**archive.sizes, **variable.sizes}[dim] for dim in others}
            values = variable.compute().set_dims({**sizes, **outer, **points}).to_numpy()
            return values.reshape(*sizes.values(), *outer.values(), math.prod(points.values()))

        arrays = {
            name: lay_out(
                archive.variables[name], ("init", "member") if name == "forecast" else ("init",)
            )
            for name in VARIABLES
            if name in archive
        }
        predictors = {}
        for name, key in find_predictors(archive).items():
            own = archive.variables[key]
            members = "member" in own.dims
            values = lay_out(own, ("init", "member") if members else ("init",))
            predictors[name] = values if members else values[:, None]
        extra = {name: lay_out(variable) for name, variable in self.extra_inputs.items()}
        labels = {dim: [*map(str, archive[dim].to_numpy())] for dim in outer}
        places = list(product(*(map(str, archive[dim].to_numpy()) for dim in self.across)))
        init, lead = archive["init"].to_numpy(), archive["lead"].variable
        units = str(archive["forecast"].attrs.get("units", "1"))
        offsets = {dim: self.region[dim].start for dim in outer}
        for corner in product(*(range(0, outer[dim], shape[dim]) for dim in outer)):
            box = {
                dim: slice(start, min(start + shape[dim], outer[dim]))
                for dim, start in zip(outer, corner, strict=True)
            }
            cut: Any = (..., *box.values(), slice(None))
            yield (
                {d: slice(offsets[d] + at.start, offsets[d] + at.stop) for d, at in box.items()},
                partial(
                    _build_block,
                    {name: values[cut] for name, values in arrays.items()},
                    {name: values[cut] for name, values in extra.items()},
                    {name: values[cut] for name, values in predictors.items()},
                    [labels[dim][part] for dim, part in box.items()],
                    places,
                    init,
                    lead,
                    units,
                ),
            )


@dataclass(frozen=True)
class Partition:
    """The division of an archive into blocks, which depends on its shape and never on the machine.

    The fields are as in `map_blocks`. Iterating over a partition reads and yields its blocks.
    """

    archive: xr.Dataset
    across: Sequence[str] = ()
    extra_inputs: Mapping[str, xr.Variable] = field(default_factory=dict)
    workspace_per_point: float = 0

    def __post_init__(self) -> None:
        independent_dims(self.archive, self.across)  # Raises if `across` names no dimension.

    @property
    def outer(self) -> dict[str, int]:
        """The sizes of the independent dimensions, along which the archive is cut."""
        return {dim: self.archive.sizes[dim] for dim in independent_dims(self.archive, self.across)}

    @property
    def space(self) -> dict[str, int]:
        """The sizes of the dimensions that stay together in a series: `across`, then `lead`."""
        return {dim: self.archive.sizes[dim] for dim in (*self.across, "lead")}

    @property
    def block_shape(self) -> dict[str, int]:
        """A block's length along each independent dimension, for about `VALUES_IN_BLOCK` values."""
        points = math.prod(self.space.values())
        given = self.archive["forecast"].size + sum(v.size for v in self.extra_inputs.values())
        given += sum(self.archive[key].size for key in find_predictors(self.archive).values())
        per_series = given / math.prod(self.outer.values()) + self.workspace_per_point * points
        series = int(VALUES_IN_BLOCK / per_series)
        if points == 1 and series < _FEWEST_SERIES:
            series = 1
        first = next(tile_slices(self.outer, series))
        return {dim: part.stop for dim, part in first.items()}

    @property
    def block_counts(self) -> dict[str, int]:
        """The number of blocks along each independent dimension."""
        return {dim: math.ceil(self.outer[dim] / size) for dim, size in self.block_shape.items()}

    def batches(self, most_blocks: int = BLOCKS_IN_BATCH) -> Iterator[ReadBatch]:
        """Yield unread batches of at most `most_blocks` blocks, which cover the archive."""
        shape, names = self.block_shape, [name for name in VARIABLES if name in self.archive]
        names += find_predictors(self.archive).values()
        bare = self.archive[names].reset_coords(drop=True)
        for box in tile_slices(self.block_counts, most_blocks):
            region = {d: slice(at.start * shape[d], at.stop * shape[d]) for d, at in box.items()}
            extra = {
                name: variable.isel(region, missing_dims="ignore")
                for name, variable in self.extra_inputs.items()
            }
            yield ReadBatch(bare.isel(region), extra, tuple(self.across), region, shape)

    def __iter__(self) -> Iterator[Block]:
        return (build() for batch in self.batches() for _, build in batch.read())


def _build_block(
    arrays: Mapping[str, np.ndarray],
    extra_inputs: Mapping[str, np.ndarray],
    predictors: Mapping[str, np.ndarray],
    labels: Sequence[Sequence[str]],
    places: Sequence[tuple[str, ...]],
    init: np.ndarray,
    lead: xr.Variable,
    units: str,
) -> Block:
    """Build a block from arrays that end in the independent dimensions and then the points."""

    def flatten(values: np.ndarray) -> np.ndarray:
        leading = values.shape[: -1 - len(labels)]
        return values.reshape(*leading, math.prod(values.shape[len(leading) :]))

    arrays = {name: flatten(_as_float64(values)) for name, values in arrays.items()}
    shape = (len(init), arrays["forecast"].shape[-1])
    return Block(
        forecast=arrays["forecast"],
        observed=arrays["observed"] if "observed" in arrays else np.full(shape, np.nan),
        best_guess=arrays.get("best_guess"),
        init=init,
        lead=np.tile(lead.to_numpy(), shape[1] // lead.size),
        units=units,
        labels=list(product(*labels)),
        places=places,
        in_months=lead.attrs.get("units") == MONTHS and init.dtype.kind == "M",
        predictors={name: flatten(_as_float64(values)) for name, values in predictors.items()},
        lag=ObservationLag.from_attrs(lead.attrs),
        extra_inputs={name: flatten(values) for name, values in extra_inputs.items()},
    )


def _as_float64(values: np.ndarray) -> np.ndarray:
    # R writes NA as a signalling NaN, at which every later sum would warn. Arithmetic quiets it.
    with np.errstate(invalid="ignore"):
        if values.dtype == np.float64 and values.flags.c_contiguous and not np.isnan(values.sum()):
            return values
        return np.add(values, 0.0, dtype=np.float64, order="C")
