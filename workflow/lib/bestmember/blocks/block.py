"""A block of an archive's series as plain arrays: the chain's unit of work.

A series is one station, grid point or replicate. Its points are the space in which best members are
found: the leads, times any dimensions named in `across`. The axis `space` holds the points of a
block's series side by side, so that whatever treats each point alone need not know of blocks.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import VARIABLES, further_dims
from bestmember.errors import InputError

_LONGEST_MONTH = 31 * 24

#: Results for a block. Each has the dimension `space` or `series`, or else holds for all series.
Fields = Mapping[str, xr.Variable]


@dataclass(frozen=True)
class Block:
    """`forecast` is `(init, member, space)`; `observed` and `best_guess` are `(init, space)`."""

    forecast: np.ndarray
    observed: np.ndarray
    best_guess: np.ndarray | None
    init: np.ndarray
    lead: np.ndarray  # of each point of `space`
    units: str = "1"
    #: Each series' labels along the independent dimensions. They key its random streams.
    labels: Sequence[tuple[str, ...]] = ((),)
    in_months: bool = False
    #: The block's share of other data, such as a model. The last axis is `space`, or the series.
    beside: Mapping[str, np.ndarray] = field(default_factory=dict)
    #: What the work on this block has to tell besides its results. The walk sums it.
    tally: Counter[Any] = field(default_factory=Counter)

    @property
    def count(self) -> int:
        """How many series there are."""
        return len(self.labels)

    @property
    def points(self) -> int:
        """How many points each has."""
        return len(self.lead) // self.count

    @property
    def wait(self) -> np.ndarray:
        """How long after its start each point has verified, in hours. A month must be over."""
        return (self.lead + 1) * _LONGEST_MONTH if self.in_months else self.lead

    def cases(self, rows: np.ndarray) -> "Block":
        """Some of the starts."""
        arrays = {name: getattr(self, name) for name in (*VARIABLES, "init")}
        return replace(self, **{n: a[rows] for n, a in arrays.items() if a is not None})

    def split_stations(self, values: np.ndarray) -> np.ndarray:
        """`(..., space)` as `(..., series, point)`."""
        return values.reshape(*values.shape[:-1], self.count, self.points)

    def repeat_over_leads(self, values: np.ndarray) -> np.ndarray:
        """`(..., series)` as `(..., space)`."""
        return values.repeat(self.points, -1)

    # The names under which methods written for earlier releases call these.
    apart = split_stations
    at_each_point = repeat_over_leads

    def by_lead(self, values: np.ndarray) -> np.ndarray:
        """`(..., space)` as `(..., series, place, lead)`, with a place for each of `across`."""
        leads = len(np.unique(self.lead[: self.points]))
        return values.reshape(*values.shape[:-1], self.count, -1, leads)

    def repeat_over_places(self, values: np.ndarray) -> np.ndarray:
        """`(..., series, lead)` as `(..., space)`."""
        repeated = values[..., None, :].repeat(self.points // values.shape[-1], -2)
        return repeated.reshape(*values.shape[:-2], -1)

    at_each_place = repeat_over_places


def side_by_side(blocks: Sequence[Block]) -> Block:
    """One block that holds the series of all of these."""
    names = [name for name in (*VARIABLES, "lead") if getattr(blocks[0], name) is not None]
    joined = {name: np.concatenate([getattr(one, name) for one in blocks], -1) for name in names}
    labels = [own for block in blocks for own in block.labels]
    return replace(blocks[0], labels=labels, **joined)  # type: ignore[arg-type]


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
