"""The values of GRIB messages, decoded a field at a time when they are asked for."""

import math
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from bestmember.errors import InputError
from bestmember.readers.formats.kept_chunks import kept
from bestmember.storage.file_identity import FileIdentity
from bestmember.util.tiles import tile_slices

_CHUNK_VALUES = 2**20
# ecCodes has one switch for the whole process, which cfgrib turns for messages of several fields.
_DECODING = threading.Lock()


def lazy_fields(file: FileIdentity, dims: tuple[str, ...], layout: Any) -> Any:
    """The data of the array that cfgrib has laid out.

    cfgrib's own would hold every field whole to give a few points of each, and carry the grid's
    positions into every pickle.
    """
    offsets = {at: found[0] for at, found in layout.field_id_index.items()}
    fields = _Fields(file, offsets, layout.shape, layout.geo_ndim, layout.missing_value)
    variable = xr.Variable(dims, indexing.LazilyIndexedArray(fields))
    field = math.prod(layout.shape[-layout.geo_ndim :])
    first = next(tile_slices(variable.sizes, max(field, _CHUNK_VALUES)))
    return kept(variable, [part.stop for part in first.values()])


class _Fields(BackendArray):
    def __init__(
        self,
        file: FileIdentity,
        offsets: Mapping[tuple[int, ...], Any],
        shape: tuple[int, ...],
        grid_dims: int,
        missing: float,
    ) -> None:
        self._file, self._offsets, self._missing = file, offsets, missing
        self._outer = len(shape) - grid_dims
        self.shape, self.dtype = shape, np.dtype("float32")

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        self._file.check()
        kept = [part if isinstance(part, slice) else slice(part, part + 1) for part in key]
        asked = [range(size)[part] for size, part in zip(self.shape, kept, strict=True)]
        result = np.full([len(part) for part in asked], np.nan, self.dtype)
        for index in np.ndindex(result.shape[: self._outer]):
            at = tuple(part[i] for part, i in zip(asked, index, strict=False))
            if at in self._offsets:
                result[index] = self._field(self._offsets[at])[tuple(kept[self._outer :])]
        result[result == self._missing] = np.nan
        return result[tuple(slice(None) if isinstance(part, slice) else 0 for part in key)]

    def _field(self, offset: Any) -> np.ndarray:
        from cfgrib import FileStream
        from cfgrib.dataset import get_values_in_order
        from eccodes import CodesInternalError

        grid = self.shape[self._outer :]
        try:
            with _DECODING:
                message = FileStream(str(self._file.path), errors="raise")[offset]
                return np.reshape(get_values_in_order(message, grid), grid)
        except (CodesInternalError, EOFError, ValueError) as error:
            raise InputError(f"{self._file.path} has a damaged GRIB message: {error}.") from error
