"""Read NetCDF lazily, without keeping the file open.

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
from xarray.backends import AbstractDataStore, NetCDF4DataStore
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from bestmember.storage.checksum import verify_checksum
from bestmember.storage.file_identity import FileIdentity
from bestmember.util.lazy import LazyArray


def open_lazily(path: str | Path, eager_bytes: int, **decoding: bool) -> xr.Dataset:
    """Open a NetCDF file as `xarray.open_dataset` does, but without keeping a handle on it.

    Parameters
    ----------
    path
        The file. It must stay in place, unchanged, until the last of its values has been read.
    eager_bytes
        Coordinates and text are read at once, and so are the smallest other variables up to this
        total. The rest are read when they are used.
    **decoding
        Options of `xarray.open_dataset`, such as `decode_times`.

    Raises
    ------
    InputError
        If the file has a checksum that its contents do not match.
    """
    identity = FileIdentity.from_path(path)
    verify_checksum(identity.path)
    dataset = xr.open_dataset(
        _Contents(identity, eager_bytes),
        engine="store",
        cache=False,
        **decoding,  # type: ignore[arg-type]
    )
    # There is nothing to close, and the hook would carry all the contents into a slice's pickle.
    dataset.set_close(None)
    return dataset


def names_in(path: Path) -> set[str]:
    """Return the names of a NetCDF file's variables and global attributes."""
    with _open_locked(path) as file:
        return {*file.variables, *file.ncattrs()}


def groups_in(path: Path) -> list[str]:
    """Return the names of a NetCDF file's groups, which are like folders within the file."""
    with _open_locked(path) as file:
        return list(file.groups)


@contextmanager
def _open_locked(path: Path) -> Iterator[netCDF4.Dataset]:
    # netCDF-C is not safe in threads, and xarray holds this lock for its own calls.
    with NETCDF4_PYTHON_LOCK, netCDF4.Dataset(path) as file:
        yield file


def _read_raw(file: netCDF4.Dataset, name: str, key: Any = ...) -> np.ndarray:
    variable = file.variables[name]
    variable.set_auto_maskandscale(False)
    variable.set_auto_chartostring(False)
    return np.asarray(variable[key], object if _is_text(variable) else None)


def _is_text(variable: netCDF4.Variable) -> bool:
    return isinstance(variable.datatype, netCDF4.VLType)


def _read_texts(path: Path, names: list[str]) -> dict[str, np.ndarray]:
    with (
        path.open("rb") as bytes_,
        mmap.mmap(bytes_.fileno(), 0, access=mmap.ACCESS_READ) as image,
        netCDF4.Dataset("image", memory=image) as file,
    ):
        return {name: _read_raw(file, name) for name in names}


class _Contents(AbstractDataStore):
    """A file's undecoded variables and attributes, for xarray to decode."""

    def __init__(self, identity: FileIdentity, eager_bytes: int) -> None:
        with _open_locked(identity.path) as file:
            store = NetCDF4DataStore(file)
            self._attrs, self._encoding = dict(store.get_attrs()), store.get_encoding()
            self._variables = dict(store.get_variables())
            texts = [name for name, variable in file.variables.items() if _is_text(variable)]
            values: dict[str, Any] = _read_texts(identity.path, texts) if texts else {}
            for name, variable in sorted(self._variables.items(), key=lambda item: item[1].size):
                if name in values:
                    continue
                eager_bytes -= variable.nbytes
                if eager_bytes >= 0 or variable.dims == (name,):
                    values[name] = _read_raw(file, name)
                else:
                    values[name] = _StoredArray(identity, name, variable).wrap()
        for name, old in self._variables.items():
            self._variables[name] = xr.Variable(old.dims, values[name], old.attrs, old.encoding)

    def get_variables(self) -> dict[str, xr.Variable]:
        return self._variables

    def get_attrs(self) -> dict[str, Any]:
        return self._attrs

    def get_encoding(self) -> dict[str, Any]:
        return self._encoding


class _StoredArray(LazyArray):
    def __init__(self, identity: FileIdentity, name: str, variable: xr.Variable) -> None:
        self._identity, self._name = identity, name
        self.shape, self.dtype = variable.shape, variable.dtype

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        self._identity.check()
        with _open_locked(self._identity.path) as file:
            return _read_raw(file, self._name, key)
