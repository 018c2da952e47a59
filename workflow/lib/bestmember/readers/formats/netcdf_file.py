"""Reading NetCDF files, in the classic format or in HDF5."""

from pathlib import Path

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.chunk_cache import cache_dataset_chunks
from bestmember.readers.formats.contents import Arrays, Format
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.storage.netcdf import groups_in, names_in, open_lazily
from bestmember.util.text import format_list

# Variables of up to this size are loaded at once. That is enough for times and positions, and
# little enough for thousands of files.
_EAGER_BYTES = 2**16


def _open_undecoded(path: Path) -> xr.Dataset:
    """Open a NetCDF file lazily, leaving times as numbers so that a faulty one stops nothing."""
    try:
        return open_lazily(path, _EAGER_BYTES, decode_times=False, decode_timedelta=False)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} is a damaged NetCDF file: {error}.") from error


def is_archive(path: Path) -> bool:
    """Tell whether a NetCDF file holds forecasts and was written by this package.

    A damaged file gives False, and is reported when it is opened.
    """
    try:
        return {"bestmember_format", "forecast"} <= names_in(path)
    except OSError:
        return False


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Arrays:
    dataset = _open_undecoded(path)
    if not dataset.data_vars and (groups := groups_in(path)):
        raise InputError(
            f"{path} keeps its variables in groups: {format_list(groups)}. Save one as a file of "
            f"its own, as in xarray.open_dataset(FILE, group={groups[0]!r}).to_netcdf(NEW)."
        )
    return Arrays(str(path), cache_dataset_chunks(dataset), "NetCDF")


def _recognises(start: bytes) -> bool:
    return start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


FORMAT = Format((".nc", ".nc4", ".cdf"), _recognises, _read)
