"""The files and xarray objects that a user's INPUT stands for."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import cast

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats import delimited, open_meteo
from bestmember.readers.formats.opening import SUFFIXES, format_of
from bestmember.readers.formats.packing import unpacked
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list

Source = str | os.PathLike[str] | xr.Dataset | xr.DataArray
# Excel's lock files begin with `~$`, and Spark's marks with `_`.
_HIDDEN = (".", "~$", "_SUCCESS", "_metadata", "_common_metadata")
_NOTES = re.compile(
    r"(?i)^(readme|licen[cs]e)\b|\.(md|rst|pdf|png|idx|log|py|sh|md5|sha[0-9]*|json|ya?ml)$"
)


def sources_in(given: Source | Iterable[Source], account: ReadLog) -> list[Path | xr.Dataset]:
    """Each file or dataset, with folders and patterns expanded."""
    if isinstance(given, xr.DataArray):
        return [given.to_dataset(name=given.name or "value")]
    if isinstance(given, xr.Dataset):
        return [given]
    if not isinstance(given, str | os.PathLike):
        items = cast(Iterable[Source], given)
        return [source for item in items for source in sources_in(item, account)]
    return [*_files_named(given, account)]


def files_read(given: Iterable[Path]) -> list[Path]:
    """Every file whose bytes these inputs stand for, those inside Zarr stores too."""
    found = [each for path in given for each in _files_named(path, ReadLog())]
    inside = (sorted(each.rglob("*")) if each.is_dir() else [each] for each in found)
    return [file for files in inside for file in files if not file.is_dir()]


def _files_named(given: str | os.PathLike[str], account: ReadLog) -> list[Path]:
    """The files, or Zarr stores, that a name, a folder or a pattern stands for."""
    path = Path(given).expanduser()
    # Not every shell expands patterns.
    found = [path] if path.exists() else sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
    if not found:
        raise InputError(f"{path} does not exist.")
    return [
        file
        for each in found
        for file in (_in_folder(each, account) if _is_plain_folder(each) else [each])
    ]


def _is_plain_folder(path: Path) -> bool:
    return path.is_dir() and format_of(path) is delimited.FORMAT


def _in_folder(folder: Path, account: ReadLog) -> list[Path]:
    """The files that their suffix or content shows to be data; failing those, any text."""
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith(_HIDDEN))
    # The folders of a partitioned Parquet data set are named like `init=2024-01-31`.
    parts = [entry for entry in entries if "=" in entry.name and _is_plain_folder(entry)]
    others = [entry for entry in entries if entry not in parts]
    data = [entry for entry in others if _holds_data(entry)]
    data = data or [
        entry for entry in others if entry.is_file() and not (parts or _NOTES.search(entry.name))
    ]
    if not (data or parts):
        # As when each run or member has a folder of its own.
        parts = [entry for entry in others if entry.is_dir() and not entry.is_symlink()]
        others = [entry for entry in others if entry not in parts]
    if not (data or parts):
        raise InputError(f"The folder {folder} holds no NetCDF, GRIB or table files.")
    if left := sorted(entry.name for entry in set(others) - set(data)):
        account.guess(f"In {folder}, these were left out: {format_list(left, 5)}.")
    return data + [file for part in parts for file in _in_folder(part, account)]


def _holds_data(entry: Path) -> bool:
    if _NOTES.match(entry.name):
        return False
    if entry.is_file() and entry.suffix.lower() in SUFFIXES:
        return True
    if not (entry.is_file() or entry.is_dir()) or entry.suffix == ".idx":
        return False
    found = format_of(entry)
    if found is open_meteo.FORMAT:
        return b'"latitude"' in unpacked(entry, 100)
    return found is not delimited.FORMAT
