"""Join the results of an archive's blocks, in memory or, if they are large, in temporary files."""

import math
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bestmember.blocks.partition import Region
from bestmember.storage.drafts import choose_draft_path

LARGE_BYTES = 2**25


class Scratch:
    """Temporary files for large results, which last until `close` is called.

    They lie beside `output`, since the system's temporary folder may be small, or held in memory.
    """

    def __init__(self, output: Path) -> None:
        self._open = ExitStack()
        #: The hidden folder of the files, which is made when the first of them is.
        self.folder = choose_draft_path(output)
        self._open.callback(shutil.rmtree, self.folder, ignore_errors=True)

    def create(self, sizes: Mapping[str, int], dtype: np.dtype[Any]) -> Any:
        """Create an empty NetCDF variable of these sizes, in a temporary file of its own."""
        import netCDF4

        self.folder.mkdir(parents=True, exist_ok=True)
        file = netCDF4.Dataset(self.folder / f"{len(list(self.folder.iterdir()))}.nc", "w")
        self._open.callback(_close_quietly, file)
        dims = [file.createDimension(f"axis{n}", size) for n, size in enumerate(sizes.values())]
        return file.createVariable("values", dtype, dims, fill_value=False)

    def reopen(self, stored: Any, dims: tuple[str, ...]) -> xr.Variable:
        """Close a variable from `create`, and open it for lazy reading, with named `dims`."""
        from bestmember.storage.netcdf import open_lazily

        path = stored.group().filepath()
        stored.group().close()
        variable = open_lazily(path, 0, decode_cf=False).variables["values"]
        variable.dims = dims
        return variable

    def close(self) -> None:
        """Delete the temporary files. Their variables can no longer be read."""
        self._open.close()


def _close_quietly(file: Any) -> None:
    with suppress(RuntimeError):  # on a full disk, closing fails too
        if file.isopen():
            file.close()


class ResultCollector:
    """Arrays for a whole archive, which are filled with results one block at a time.

    Parameters
    ----------
    outer
        The sizes of the independent dimensions, such as `location`. Every result has these first.
    space
        The sizes of the dimensions, ending in `lead`, that replace a block's axis `space`.
    scratch
        Where results over `LARGE_BYTES` are kept. With `None`, they stay in memory.
    """

    def __init__(
        self, outer: Mapping[str, int], space: Mapping[str, int], scratch: Scratch | None
    ) -> None:
        self._outer, self._space, self._scratch = outer, space, scratch
        self._wholes: dict[str, tuple[Any, tuple[str, ...], dict[Any, Any]]] = {}

    def put(self, name: str, region: Region, field: xr.Variable) -> None:
        """Copy one block's variable into the block's region of the whole result `name`."""
        if name not in self._wholes:
            self._wholes[name] = self._allocate(field)
        whole = self._wholes[name][0]
        box = [part.stop - part.start for part in region.values()]
        values = _series_first(field, math.prod(box))
        whole[(*region.values(), ...)] = values.reshape((*box, *whole.shape[len(box) :]))

    def finish(self) -> dict[str, xr.Variable]:
        """Return the whole results by name. Those in scratch files are read on demand."""
        results = {}
        for name, (whole, dims, attrs) in self._wholes.items():
            if self._scratch and not isinstance(whole, np.ndarray):
                results[name] = self._scratch.reopen(whole, dims)
                results[name].attrs = attrs
            else:
                results[name] = xr.Variable(dims, whole, attrs)
        return results

    def _allocate(self, field: xr.Variable) -> tuple[Any, tuple[str, ...], dict[Any, Any]]:
        sizes = dict(self._outer)
        for dim, size in field.sizes.items():
            if dim != "series":
                sizes.update(self._space if dim == "space" else {str(dim): size})
        shape = tuple(sizes.values())
        if self._scratch and math.prod(shape) * field.dtype.itemsize > LARGE_BYTES:
            return self._scratch.create(sizes, field.dtype), tuple(sizes), field.attrs
        return np.empty(shape, field.dtype), tuple(sizes), field.attrs


def _series_first(field: xr.Variable, count: int) -> np.ndarray:
    values = field.to_numpy()
    if "series" in field.dims:
        return np.moveaxis(values, field.dims.index("series"), 0)
    if "space" not in field.dims:
        return np.broadcast_to(values, (count, *values.shape))
    axis = field.dims.index("space")
    before, (space, *after) = values.shape[:axis], values.shape[axis:]
    return np.moveaxis(values.reshape(*before, count, space // count, *after), axis, 0)
