"""Write an archive that may be too large for memory."""

from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

from bestmember.storage.checksum import append_checksum
from bestmember.storage.files import atomic, follow_link, write_netcdf
from bestmember.util.tiles import IN_MEMORY_BYTES, tile_slices


def save(archive: xr.Dataset, path: str | Path, **attributes: str) -> None:
    """Write an archive or a model atomically. Large variables pass through memory in blocks.

    Parameters
    ----------
    archive
        An archive, a model or any other dataset.
    path
        The NetCDF file. Its folder is made if need be, and a file that is there is replaced,
        keeping its permissions. If the path is a symbolic link, its target is written.
    **attributes
        Further global attributes, under any names.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> import bestmember as bm
    >>> archive = bm.make_archive([[[1.5]]], init=[0], lead=[24])
    >>> with TemporaryDirectory() as folder:
    ...     bm.save(archive, f"{folder}/a.nc", title="A trial")
    ...     bm.load(f"{folder}/a.nc").attrs["title"]
    'A trial'
    """
    path = follow_link(path)
    large = [
        name
        for name, array in archive.data_vars.items()
        if array.nbytes > IN_MEMORY_BYTES and array.dtype.kind == "f"
    ]
    if not large:
        write_netcdf(archive, path, **attributes)
        return
    with atomic(path) as draft:
        write_netcdf(archive.drop_vars(large), draft, **attributes)
        with netCDF4.Dataset(draft, "a") as file:
            file.set_fill_off()
            for name in large:
                variable = archive.variables[name]
                for dim, size in variable.sizes.items():
                    if dim not in file.dimensions:
                        file.createDimension(str(dim), size)
                dims = tuple(map(str, variable.dims))
                stored = file.createVariable(str(name), variable.dtype, dims, fill_value=np.nan)
                stored.setncatts(variable.attrs)
                if labels := [str(c) for c in archive[name].coords if c not in dims]:
                    stored.coordinates = " ".join(labels)
                for block in tile_slices(
                    variable.sizes, IN_MEMORY_BYTES // variable.dtype.itemsize // 2
                ):
                    stored[tuple(block.values())] = variable.isel(block).to_numpy()
        append_checksum(draft)
