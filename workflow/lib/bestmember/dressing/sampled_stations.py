"""Sample the stations on which a method decides what is to hold for all of them."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.predictors import find_predictors
from bestmember.blocks.block import Block, join_blocks
from bestmember.blocks.partition import Partition

USUAL_SAMPLE = 8
_FEW_CASES = 100
_MOST_FORECASTS = 200_000
_FOR_TREES = 60_000  # forecasts
_MOST_STATIONS = 1000


def sample_series(archive: xr.Dataset, across: Sequence[str]) -> Block:
    """Read an evenly spaced sample of an archive's series as one block, with sorted starts.

    Only series that have observations are taken. Eight are enough, unless most have fewer than 100
    cases, or there are predictors. Then up to 1,000
    are taken, as far as time and memory allow.

    Parameters
    ----------
    archive
        Training forecasts with their observations.
    across
        The dimensions that stay together in one series, as the leads do.
    """
    partition, order = Partition(archive, across), np.argsort(archive["init"].to_numpy())
    if not partition.outer:
        return next(iter(partition)).cases(order)
    cases = xr.Variable(tuple(partition.outer), np.empty(tuple(partition.outer.values()), int))
    for batch in partition.batches():
        verified = batch.archive["observed"].variable.compute().count("init")
        cases[batch.region] = verified.max([dim for dim in partition.space if dim in verified.dims])
    counts = cases.to_numpy()
    usable, size = np.flatnonzero(counts >= min(1, counts.max())), USUAL_SAMPLE
    each = len(order) * math.prod(partition.space.values())
    if np.median(counts.flat[usable]) < _FEW_CASES:
        size = int(np.clip(_MOST_FORECASTS // each, size, _MOST_STATIONS))
    if find_predictors(archive):
        size = int(np.clip(_FOR_TREES // each, size, _MOST_STATIONS))
    chosen = cases.copy(data=np.zeros(cases.shape, bool))
    chosen.data.flat[
        usable[np.linspace(0, len(usable) - 1, min(size, len(usable))).astype(int)]
    ] = True
    sample: list[Block] = []
    # Batch by batch, since a file gives scattered points only as the box that holds them all.
    for batch in partition.batches():
        places = np.nonzero(chosen[batch.region].data)
        if len(places[0]):
            at = {dim: xr.Variable("sampled", i) for dim, i in zip(cases.dims, places, strict=True)}
            sample += Partition(batch.archive.isel(at), across)
    return join_blocks(sample).cases(order)
