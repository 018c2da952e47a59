"""Walking an array that may be too large for memory."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

BLOCK_VALUES = 4_000_000
IN_MEMORY_BYTES = 128 * 2**20


def tile_slices(sizes: Mapping[Any, int], values: int = BLOCK_VALUES) -> Iterator[dict[str, slice]]:
    """Cut an array, outer dimensions first, into blocks of at most so many values."""
    steps = {}
    for dim, size in reversed(list(sizes.items())):
        steps[dim] = max(1, min(size, values))
        values //= max(size, 1)
    for corner in itertools.product(*(range(0, size, steps[dim]) for dim, size in sizes.items())):
        yield {dim: slice(at, at + steps[dim]) for dim, at in zip(sizes, corner, strict=True)}
