"""Write a result of the pipeline compressed. No value changes.

Deflate is used because every NetCDF-4 reader has it. Its *shuffle* option first groups the values'
first bytes, then their second bytes, and so on. That helps numbers of like size, and hurts values
that are repeated whole, such as scores of counts.
"""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bestmember.storage.files import write_encoded
from bestmember.util.tiles import tile_slices

_LEVEL = 4  # a higher one takes half as long again, and saves another 1 to 5%
_SMALLEST_BYTES = 2**16
_CHUNK_BYTES = 2**20
_SAMPLE_VALUES = 2**14
# Deflate refers back to a repeated value with about this many bytes.
_REFERENCE_BYTES = 2.5


def write_compressed(dataset: xr.Dataset, path: str | Path, **attributes: str) -> None:
    """Do what `write_netcdf` does, and compress each numeric variable that is not small."""
    dataset = dataset.compute()
    encoding: dict[str, dict[str, Any]] = {
        str(name): {
            "zlib": True,
            "complevel": _LEVEL,
            "shuffle": _is_shuffle_smaller(array.to_numpy()),
            "chunksizes": _choose_chunk(array.variable),
        }
        for name, array in dataset.data_vars.items()
        if array.dtype.kind in "fiu" and array.nbytes >= _SMALLEST_BYTES
    }
    write_encoded(dataset, path, attributes, encoding)


def _choose_chunk(variable: xr.Variable) -> tuple[int, ...]:
    """Cut along the first dimensions, so that reading one replicate unpacks no other."""
    first = next(tile_slices(variable.sizes, _CHUNK_BYTES // variable.dtype.itemsize))
    return tuple(min(part.stop, variable.sizes[dim]) for dim, part in first.items())


def _is_shuffle_smaller(values: np.ndarray) -> bool:
    """Estimate both sizes from a sample.

    A trial would depend on the version of Python's zlib, and so would the file's bytes.
    """
    start = max(0, (values.size - _SAMPLE_VALUES) // 2)
    sample = np.ascontiguousarray(values.flat[start : start + _SAMPLE_VALUES])
    new = len(np.unique(sample)) / len(sample)
    plain = new * sample.itemsize + (1 - new) * _REFERENCE_BYTES
    shuffled = 0.0
    for column in sample.view(np.uint8).reshape(len(sample), -1).T:
        shares = np.unique(column, return_counts=True)[1] / len(sample)
        shuffled -= (shares * np.log2(shares)).sum() / 8
    return bool(shuffled < plain)
