"""Unpacking each chunk of a packed array once, however it is read.

Weather files pack a field at a time, and archives are read a band of places at a time, so every
band would unpack every field. Unpacked chunks are therefore kept, in a temporary file so that
memory stays flat.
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
from xarray.backends import BackendArray
from xarray.core import indexing

MOST_BYTES = 8 * 10**9
# Smaller chunks unpack as fast as they could be fetched, and larger ones must not be held whole.
FEWEST_VALUES, _MOST_VALUES = 2**16, 2**26
_PACKINGS = ("zlib", "szip", "zstd", "bzip2", "blosc", "compressors")


def with_kept_chunks(dataset: xr.Dataset) -> xr.Dataset:
    """For NetCDF and Zarr, whose encodings give the chunks."""
    for variable in (dataset.variables[name] for name in dataset.data_vars):
        chunks = variable.encoding.get("preferred_chunks", {})
        if chunks and any(map(variable.encoding.get, _PACKINGS)) and variable.dtype.kind in "fiu":
            shape = [min(size, chunks.get(dim, size)) for dim, size in variable.sizes.items()]
            variable.data = kept(variable.copy(deep=False), shape)
    return dataset


def kept(variable: xr.Variable, chunk: Sequence[int]) -> Any:
    """The data of a lazy variable that is packed in chunks of this shape, still lazy."""
    if not FEWEST_VALUES <= math.prod(chunk) <= _MOST_VALUES:
        return variable._data
    return indexing.LazilyIndexedArray(_Chunked(variable, chunk))


class _Shelf:
    """One process's unpacked chunks. Once it is full, further ones are unpacked for each read."""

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
def _shelf(process: int) -> _Shelf | None:
    """By process, since a forked one must not write to its parent's file."""
    try:
        return _Shelf()
    except OSError:
        return None


def _by_chunk(positions: np.ndarray, length: int) -> Iterator[tuple[int, slice, np.ndarray]]:
    """For rising positions: each chunk's start, its share of them, and those within it."""
    cuts = np.flatnonzero(np.diff(positions // length, prepend=-1, append=-1))
    for first, end in itertools.pairwise(cuts.tolist()):
        start = int(positions[first]) // length * length
        yield start, slice(first, end), positions[first:end] - start


class _Chunked(BackendArray):
    def __init__(self, variable: xr.Variable, chunk: Sequence[int]) -> None:
        self._variable, self._chunk = variable, tuple(chunk)
        self.shape, self.dtype = variable.shape, variable.dtype
        # It survives pickling, so a worker finds the chunks that it unpacked for an earlier slice.
        self._name = uuid.uuid4().hex

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        asked = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        result = np.empty([part.size for part in asked], self.dtype)
        for parts in itertools.product(*map(_by_chunk, map(np.atleast_1d, asked), self._chunk)):
            corner, target, within = zip(*parts, strict=True)
            values = self._box(corner, tuple(slice(at[0], at[-1] + 1) for at in within))
            for axis, at in enumerate(within):
                if np.any(np.diff(at) != 1):
                    values = values.take(at - at[0], axis)
            result[target] = values
        return result.reshape([part.size for part in asked if part.ndim])

    def _box(self, corner: tuple[int, ...], box: tuple[slice, ...]) -> np.ndarray:
        """Part of the chunk that starts at this corner."""
        shape = tuple(map(min, self._chunk, np.subtract(self.shape, corner).tolist()))
        shelf, key = _shelf(os.getpid()), (self._name, corner)
        if shelf and key in shelf.offsets:
            return shelf.get(key, self.dtype, shape)[box]
        if shelf and shelf.has_room(math.prod(shape) * self.dtype.itemsize):
            # Picking a few points reads a small part of each chunk, once.
            if key in shelf.asked or tuple(part.stop - part.start for part in box) == shape:
                values = self._unpacked(corner, [slice(0, size) for size in shape])
                shelf.put(key, values)
                return values[box]
            shelf.asked.add(key)
        return self._unpacked(corner, box)

    def _unpacked(self, corner: tuple[int, ...], box: Sequence[slice]) -> np.ndarray:
        where = (slice(at + s.start, at + s.stop) for at, s in zip(corner, box, strict=True))
        return np.ascontiguousarray(self._variable[tuple(where)].to_numpy(), self.dtype)
