"""The base of arrays whose values are read or computed only for the part that is asked for."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from xarray.backends import BackendArray
from xarray.core import indexing


class LazyArray(BackendArray, ABC):
    """An array that xarray indexes without dask. A subclass sets `shape` and `dtype`, and reads."""

    shape: tuple[int, ...]
    #: Whether `_read` takes an array of positions along an axis, besides an integer or a slice.
    takes_positions = True

    def wrap(self) -> indexing.LazilyIndexedArray:
        """Return the array as the data of an `xr.Variable` that stays lazy when it is indexed."""
        return indexing.LazilyIndexedArray(self)

    def __getitem__(self, key: Any) -> np.ndarray:
        kinds = indexing.IndexingSupport
        support = kinds.OUTER if self.takes_positions else kinds.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    @abstractmethod
    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        """Return the values that `key` selects, with one index for each axis."""
