"""Cutting an array that may be too large for memory into rectangular parts, called tiles."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

# The usual number of values in a tile.
TILE_VALUES = 4_000_000
# A variable of up to this size is loaded whole. A larger one stays on disk.
IN_MEMORY_BYTES = 128 * 2**20


def tile_slices(sizes: Mapping[Any, int], values: int = TILE_VALUES) -> Iterator[dict[str, slice]]:
    """Yield the slices that cut an array into tiles of limited size.

    The leading dimensions are cut first, so that a tile is contiguous in storage.

    Parameters
    ----------
    sizes
        The length of each dimension, by name and in order.
    values
        The most values that a tile may hold.

    Returns
    -------
    For each tile, a slice for each dimension, as `isel` takes them.
    """
    steps = {}
    for dim, size in reversed(list(sizes.items())):
        steps[dim] = max(1, min(size, values))
        values //= max(size, 1)
    for corner in itertools.product(*(range(0, size, steps[dim]) for dim, size in sizes.items())):
        yield {dim: slice(at, at + steps[dim]) for dim, at in zip(sizes, corner, strict=True)}
