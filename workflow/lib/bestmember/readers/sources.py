"""Expanding the files, folders, patterns and xarray objects that a user gives as input."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import cast

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats import delimited, open_meteo
from bestmember.readers.formats.compression import read_bytes
from bestmember.readers.formats.opening import SUFFIXES, detect_format
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list

Source = str | os.PathLike[str] | xr.Dataset | xr.DataArray
# Files in a folder whose names begin so are skipped: hidden ones, Excel's locks and Spark's
# markers.
_HIDDEN = (".", "~$", "_SUCCESS", "_metadata", "_common_metadata")
# The names of files that accompany data, such as a README or a checksum.
_NOTES = re.compile(
    r"(?i)^(readme|licen[cs]e)\b|\.(md|rst|pdf|png|idx|log|py|sh|md5|sha[0-9]*|json|ya?ml)$"
)


def expand_sources(given: Source | Iterable[Source], log: ReadLog) -> list[Path | xr.Dataset]:
    """List the files and datasets that an input stands for, expanding folders and patterns.

    Raises `InputError` if a path matches nothing, or a folder holds no data.
    """
    if isinstance(given, xr.DataArray):
        return [given.to_dataset(name=given.name or "value")]
    if isinstance(given, xr.Dataset):
        return [given]
    if not isinstance(given, str | os.PathLike):
        items = cast(Iterable[Source], given)
        return [source for item in items for source in expand_sources(item, log)]
    return [*_expand_path(given, log)]


def files_read(given: Iterable[Path]) -> list[Path]:
    """List every file that would be read for these inputs, including those inside Zarr stores.

    Parameters
    ----------
    given
        Files, folders or patterns.

    Raises
    ------
    InputError
        If a path matches nothing, or a folder holds no data.
    """
    found = [each for path in given for each in _expand_path(path, ReadLog())]
    inside = (sorted(each.rglob("*")) if each.is_dir() else [each] for each in found)
    return [file for files in inside for file in files if not file.is_dir()]


def _expand_path(given: str | os.PathLike[str], log: ReadLog) -> list[Path]:
    """List the files or Zarr stores that one path stands for: a file, a folder or a pattern."""
    path = Path(given).expanduser()
    # Not every shell expands patterns.
    found = [path] if path.exists() else sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
    if not found:
        raise InputError(f"{path} does not exist.")
    return [
        file
        for each in found
        for file in (_list_data_files(each, log) if _is_plain_folder(each) else [each])
    ]


def _is_plain_folder(path: Path) -> bool:
    """Tell whether a path is an ordinary folder, rather than a file or a Zarr store."""
    return path.is_dir() and detect_format(path) is delimited.FORMAT


def _list_data_files(folder: Path, log: ReadLog) -> list[Path]:
    """List a folder's data files, recognised by suffix or content; failing those, its other files.

    Subfolders are searched if they are Parquet partitions, or if the folder has no files of its
    own.
    """
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith(_HIDDEN))
    # The folders of a partitioned Parquet data set are named like `init=2024-01-31`.
    parts = [entry for entry in entries if "=" in entry.name and _is_plain_folder(entry)]
    others = [entry for entry in entries if entry not in parts]
    data = [entry for entry in others if _holds_data(entry)]
    data = data or [
        entry for entry in others if entry.is_file() and not (parts or _NOTES.search(entry.name))
    ]
    if not (data or parts):
        # Each forecast or member may have a folder of its own.
        parts = [entry for entry in others if entry.is_dir() and not entry.is_symlink()]
        others = [entry for entry in others if entry not in parts]
    if not (data or parts):
        raise InputError(f"The folder {folder} holds no NetCDF, GRIB or table files.")
    if left := sorted(entry.name for entry in set(others) - set(data)):
        log.guess(f"In {folder}, these were left out: {format_list(left, 5)}.")
    return data + [file for part in parts for file in _list_data_files(part, log)]


def _holds_data(entry: Path) -> bool:
    if _NOTES.match(entry.name):
        return False
    if entry.is_file() and entry.suffix.lower() in SUFFIXES:
        return True
    if not (entry.is_file() or entry.is_dir()) or entry.suffix == ".idx":
        return False
    found = detect_format(entry)
    if found is open_meteo.FORMAT:
        return b'"latitude"' in read_bytes(entry, 100)
    return found is not delimited.FORMAT
