"""The files and xarray objects that a user's INPUT stands for."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path
from typing import cast

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.opening import SUFFIXES

Source = str | os.PathLike[str] | xr.Dataset | xr.DataArray


def sources_in(given: Source | Iterable[Source]) -> list[Path | xr.Dataset]:
    """Each file or dataset, with folders and patterns expanded."""
    if isinstance(given, xr.DataArray):
        return [given.to_dataset(name=given.name or "value")]
    if isinstance(given, xr.Dataset):
        return [given]
    if not isinstance(given, str | os.PathLike):
        return [source for item in cast(Iterable[Source], given) for source in sources_in(item)]
    return [*files_named(given)]


def files_named(given: str | os.PathLike[str]) -> list[Path]:
    """The files that a name, a folder or a pattern stands for."""
    path = Path(given).expanduser()
    if path.is_dir():
        files = [f for f in path.iterdir() if f.suffix.lower() in SUFFIXES and f.name[0] != "."]
        if not files:
            raise InputError(f"The folder {path} holds no NetCDF, GRIB or table files.")
    else:
        # Not every shell expands patterns.
        files = [path] if path.exists() else [*map(Path, glob.glob(str(path)))]  # noqa: PTH207
        if not files:
            raise InputError(f"{path} does not exist.")
    return sorted(files)
