"""The stations on which a choice is made for all of them."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.blocks.block import Block, side_by_side
from bestmember.blocks.partition import Partition

USUAL_SAMPLE = 8
_FEW_CASES = 100
_MOST_FORECASTS = 200_000
_MOST_STATIONS = 1000


def sampled_series(archive: xr.Dataset, across: Sequence[str]) -> Block:
    """Evenly spaced series that have observations, with their starts in order.

    A few tell enough, unless each has few cases; then all do, as time and memory allow.
    """
    cutting, order = Partition(archive, across), np.argsort(archive["init"].to_numpy())
    if not cutting.outer:
        return next(iter(cutting)).cases(order)
    cases = xr.Variable(tuple(cutting.outer), np.empty(tuple(cutting.outer.values()), int))
    for slab in cutting.slabs():
        verified = slab.archive["observed"].variable.compute().count("init")
        cases[slab.where] = verified.max([dim for dim in cutting.space if dim in verified.dims])
    counts = cases.to_numpy()
    usable, size = np.flatnonzero(counts >= min(1, counts.max())), USUAL_SAMPLE
    if np.median(counts.flat[usable]) < _FEW_CASES:
        each = len(order) * math.prod(cutting.space.values())
        size = int(np.clip(_MOST_FORECASTS // each, size, _MOST_STATIONS))
    chosen = cases.copy(data=np.zeros(cases.shape, bool))
    chosen.data.flat[
        usable[np.linspace(0, len(usable) - 1, min(size, len(usable))).astype(int)]
    ] = True
    sample: list[Block] = []
    # Slab by slab, since a file gives scattered points only as the box that holds them all.
    for slab in cutting.slabs():
        places = np.nonzero(chosen[slab.where].data)
        if len(places[0]):
            at = {dim: xr.Variable("sampled", i) for dim, i in zip(cases.dims, places, strict=True)}
            sample += Partition(slab.archive.isel(at), across)
    return side_by_side(sample).cases(order)
