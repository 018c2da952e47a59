"""NetCDF, classic or HDF5."""

from pathlib import Path

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Arrays, Format
from bestmember.readers.formats.kept_chunks import with_kept_chunks
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.storage.netcdf import groups_in, names_in, open_lazily
from bestmember.util.text import format_list

# Enough for times and positions, and little enough for thousands of files.
_EAGER_BYTES = 2**16


def open_undecoded(path: Path) -> xr.Dataset:
    """Times stay numbers, so that one which nobody needs cannot stop the reading."""
    try:
        return open_lazily(path, _EAGER_BYTES, decode_times=False, decode_timedelta=False)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} is a damaged NetCDF file: {error}.") from error


def is_archive(path: Path) -> bool:
    """Whether this package wrote it, with forecasts. Damage is left for the opening to report."""
    try:
        return {"bestmember_format", "forecast"} <= names_in(path)
    except OSError:
        return False


def _read(path: Path, options: ReaderOptions, account: ReadLog) -> Arrays:
    dataset = open_undecoded(path)
    if not dataset.data_vars and (groups := groups_in(path)):
        raise InputError(
            f"{path} keeps its variables in groups: {format_list(groups)}. Save one as a file of "
            f"its own, as in xarray.open_dataset(FILE, group={groups[0]!r}).to_netcdf(NEW)."
        )
    return Arrays(str(path), with_kept_chunks(dataset), "NetCDF")


def _recognises(start: bytes) -> bool:
    return start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


FORMAT = Format((".nc", ".nc4", ".cdf"), _recognises, _read)
