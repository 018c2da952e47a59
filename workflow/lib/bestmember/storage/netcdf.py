"""Reading NetCDF lazily, without keeping the file open.

HDF5 shares a file's variables between all the handles that a process has on it. Reading text
through one handle and closing it leaves the others a dangling pointer, and the next opening
crashes (HDF5's issue 5359). So no handle here outlives one read, and text is read from an image of
the file, which HDF5 takes for another file. Either way a caller's own handle is safe too.
"""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from xarray.backends import AbstractDataStore, BackendArray, NetCDF4DataStore
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK
from xarray.core import indexing

from bestmember.storage.file_identity import FileIdentity


def open_lazily(path: str | Path, eager_bytes: int, **decoding: bool) -> xr.Dataset:
    """As `xarray.open_dataset`. Labels are read now, and `eager_bytes` of the smallest others."""
    dataset = xr.open_dataset(
        _Contents(FileIdentity.at(path), eager_bytes),
        engine="store",
        cache=False,
        **decoding,  # type: ignore[arg-type]
    )
    # There is nothing to close, and the hook would carry all the contents into a slice's pickle.
    dataset.set_close(None)
    return dataset


def names_in(path: Path) -> set[str]:
    """The names of a file's variables and global attributes."""
    with _opened(path) as file:
        return {*file.variables, *file.ncattrs()}


def groups_in(path: Path) -> list[str]:
    with _opened(path) as file:
        return list(file.groups)


@contextmanager
def _opened(path: Path) -> Iterator[netCDF4.Dataset]:
    # netCDF-C is not safe in threads, and xarray holds this lock for its own calls.
    with NETCDF4_PYTHON_LOCK, netCDF4.Dataset(path) as file:
        yield file


def _raw(file: netCDF4.Dataset, name: str, key: Any = ...) -> np.ndarray:
    variable = file.variables[name]
    variable.set_auto_maskandscale(False)
    variable.set_auto_chartostring(False)
    return np.asarray(variable[key], object if _is_text(variable) else None)


def _is_text(variable: netCDF4.Variable) -> bool:
    return isinstance(variable.datatype, netCDF4.VLType)


def _texts(path: Path, names: list[str]) -> dict[str, np.ndarray]:
    with (
        path.open("rb") as bytes_,
        mmap.mmap(bytes_.fileno(), 0, access=mmap.ACCESS_READ) as image,
        netCDF4.Dataset("image", memory=image) as file,
    ):
        return {name: _raw(file, name) for name in names}


class _Contents(AbstractDataStore):
    """A file's undecoded variables and attributes, for xarray to decode."""

    def __init__(self, seen: FileIdentity, eager_bytes: int) -> None:
        with _opened(seen.path) as file:
            store = NetCDF4DataStore(file)
            self._attrs, self._encoding = dict(store.get_attrs()), store.get_encoding()
            self._variables = dict(store.get_variables())
            texts = [name for name, variable in file.variables.items() if _is_text(variable)]
            values: dict[str, Any] = _texts(seen.path, texts) if texts else {}
            for name, variable in sorted(self._variables.items(), key=lambda item: item[1].size):
                if name in values:
                    continue
                eager_bytes -= variable.nbytes
                if eager_bytes >= 0 or variable.dims == (name,):
                    values[name] = _raw(file, name)
                else:
                    values[name] = indexing.LazilyIndexedArray(_OnDisk(seen, name, variable))
        for name, old in self._variables.items():
            self._variables[name] = xr.Variable(old.dims, values[name], old.attrs, old.encoding)

    def get_variables(self) -> dict[str, xr.Variable]:
        return self._variables

    def get_attrs(self) -> dict[str, Any]:
        return self._attrs

    def get_encoding(self) -> dict[str, Any]:
        return self._encoding


class _OnDisk(BackendArray):
    def __init__(self, seen: FileIdentity, name: str, variable: xr.Variable) -> None:
        self._seen, self._name = seen, name
        self.shape, self.dtype = variable.shape, variable.dtype

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        self._seen.check()
        with _opened(self._seen.path) as file:
            return _raw(file, self._name, key)
