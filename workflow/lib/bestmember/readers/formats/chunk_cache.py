"""A cache that decompresses each chunk of a large array only once.

Weather files are compressed a field at a time, while archives are read a few places at a time, so
every read would decompress every field. Decompressed chunks are therefore cached. The cache is a
temporary file, so that memory use does not grow.
"""

import atexit
import itertools
import math
import os
import shutil
import tempfile
import threading
import uuid
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import xarray as xr

from bestmember.util.lazy import LazyArray

MOST_BYTES = 8 * 10**9
# Only chunks between these sizes are cached. Smaller ones decompress as fast as they could be
# fetched, and larger ones would take too much memory.
FEWEST_VALUES, _MOST_VALUES = 2**16, 2**26
_COMPRESSIONS = ("zlib", "szip", "zstd", "bzip2", "blosc", "compressors")


def cache_dataset_chunks(dataset: xr.Dataset) -> xr.Dataset:
    """Make a NetCDF or Zarr dataset's compressed variables read through the cache.

    The dataset is changed in place, and returned.
    """
    for variable in (dataset.variables[name] for name in dataset.data_vars):
        chunks = variable.encoding.get("preferred_chunks", {})
        if (
            chunks
            and any(map(variable.encoding.get, _COMPRESSIONS))
            and variable.dtype.kind in "fiu"
        ):
            shape = [min(size, chunks.get(dim, size)) for dim, size in variable.sizes.items()]
            variable.data = cache_chunks(variable.copy(deep=False), shape)
    return dataset


def cache_chunks(variable: xr.Variable, chunk: Sequence[int]) -> Any:
    """Return a lazy variable's data, wrapped so that chunks of the given shape are cached.

    If the chunks are too small or too large to be worth caching, the data come back unwrapped.
    """
    if not FEWEST_VALUES <= math.prod(chunk) <= _MOST_VALUES:
        return variable._data
    return _CachedArray(variable, chunk).wrap()


class _ChunkFile:
    """One process's temporary file of chunks. Once it is full, further chunks are not cached."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        atexit.register(self._file.close)
        self._room = min(MOST_BYTES, shutil.disk_usage(tempfile.gettempdir()).free // 4)
        self._lock = threading.Lock()
        self.offsets: dict[object, int] = {}
        self.asked: set[object] = set()

    def has_room(self, size: int) -> bool:
        return size <= self._room

    def put(self, key: object, values: np.ndarray) -> None:
        with self._lock:
            try:
                offset = self._file.seek(0, os.SEEK_END)
                values.tofile(self._file)
            except OSError:
                self._room = 0
            else:
                self.offsets[key], self._room = offset, self._room - values.nbytes

    def get(self, key: object, dtype: np.dtype, shape: tuple[int, ...]) -> np.ndarray:
        with self._lock:
            return np.memmap(self._file, dtype, "r", self.offsets[key], shape)


@cache
def _get_chunk_file(process: int) -> _ChunkFile | None:
    """Return the chunk file of the process with this id, or None if none can be created.

    Each process has its own, since a forked one must not write to its parent's file.
    """
    try:
        return _ChunkFile()
    except OSError:
        return None


def _group_by_chunk(positions: np.ndarray, length: int) -> Iterator[tuple[int, slice, np.ndarray]]:
    """Group ascending positions along one axis by the chunk, of this length, that holds them.

    Yields each chunk's start, its slice of `positions`, and those positions counted from that
    start.
    """
    cuts = np.flatnonzero(np.diff(positions // length, prepend=-1, append=-1))
    for first, end in itertools.pairwise(cuts.tolist()):
        start = int(positions[first]) // length * length
        yield start, slice(first, end), positions[first:end] - start


class _CachedArray(LazyArray):
    def __init__(self, variable: xr.Variable, chunk: Sequence[int]) -> None:
        self._variable, self._chunk = variable, tuple(chunk)
        self.shape, self.dtype = variable.shape, variable.dtype
        # This name survives pickling, so a worker finds the chunks that it cached for an earlier
        # slice.
        self._name = uuid.uuid4().hex

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        asked = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        result = np.empty([part.size for part in asked], self.dtype)
        for parts in itertools.product(
            *map(_group_by_chunk, map(np.atleast_1d, asked), self._chunk)
        ):
            corner, target, within = zip(*parts, strict=True)
            values = self._read_box(corner, tuple(slice(at[0], at[-1] + 1) for at in within))
            for axis, at in enumerate(within):
                if np.any(np.diff(at) != 1):
                    values = values.take(at - at[0], axis)
            result[target] = values
        return result.reshape([part.size for part in asked if part.ndim])

    def _read_box(self, corner: tuple[int, ...], box: tuple[slice, ...]) -> np.ndarray:
        """Read the part `box` of the chunk that starts at `corner`, from the cache if possible."""
        shape = tuple(map(min, self._chunk, np.subtract(self.shape, corner).tolist()))
        file, key = _get_chunk_file(os.getpid()), (self._name, corner)
        if file and key in file.offsets:
            return file.get(key, self.dtype, shape)[box]
        if file and file.has_room(math.prod(shape) * self.dtype.itemsize):
            # A chunk is cached once it is read whole or for a second time. Picking a few points
            # reads a small part of each chunk only once, and so caches nothing.
            if key in file.asked or tuple(part.stop - part.start for part in box) == shape:
                values = self._decompress(corner, [slice(0, size) for size in shape])
                file.put(key, values)
                return values[box]
            file.asked.add(key)
        return self._decompress(corner, box)

    def _decompress(self, corner: tuple[int, ...], box: Sequence[slice]) -> np.ndarray:
        where = (slice(at + s.start, at + s.stop) for at, s in zip(corner, box, strict=True))
        return np.ascontiguousarray(self._variable[tuple(where)].to_numpy(), self.dtype)
