"""The table of formats, and the opening of each file by the one that knows it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats import (
    delimited,
    excel,
    grib,
    netcdf,
    open_meteo,
    packing,
    parquet,
    zarr_store,
)
from bestmember.readers.formats.contents import Arrays, Contents, EmptyFile, Format
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.storage.files import check_format
from bestmember.util.progress import track
from bestmember.util.text import format_count, format_list

# The first to recognise a file reads it. Text has no signature, so it comes last.
FORMATS = (
    netcdf.FORMAT,
    zarr_store.FORMAT,
    excel.FORMAT,
    parquet.FORMAT,
    grib.FORMAT,
    open_meteo.FORMAT,
    delimited.FORMAT,
)
SUFFIXES = {*packing.SUFFIXES, *(suffix for known in FORMATS for suffix in known.suffixes)}
_SIGNATURE_BYTES = 512


def _recognising(start: bytes) -> Format:
    return next(known for known in FORMATS if known.recognises(start))


def format_of(path: Path) -> Format:
    """A file's or folder's format, by its first bytes and not its name."""
    try:
        if path.is_dir():
            return _recognising(packing.listing(path))
        with path.open("rb") as file:
            start = file.read(_SIGNATURE_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if not packing.packer(start):
        return _recognising(start)
    if start.startswith(packing.ZIP):
        container = _recognising(packing.listing(path))
        if container is not delimited.FORMAT:
            return container
    inner = packing.unpacked(path, _SIGNATURE_BYTES)
    if packing.packer(inner) or not _recognising(inner).reads_packed:
        raise InputError(f"{path} is packed, and holds no table of text. Unpack it first.")
    return _recognising(inner)


def _opened(
    source: Path | xr.Dataset, unnamed: str, options: ReaderOptions, account: ReadLog
) -> Contents:
    if isinstance(source, xr.Dataset):
        contents: Contents = Arrays(unnamed, source)
    else:
        contents = format_of(source).read(source, options, account)
    if isinstance(contents, Arrays):
        check_format(contents.dataset, contents.source)
    return contents


def open_each(
    sources: Sequence[Path | xr.Dataset], unnamed: str, options: ReaderOptions, account: ReadLog
) -> Iterator[Contents]:
    """Each source's contents, one at a time. `unnamed` is what messages call an xarray object."""
    empty = []
    for source in track(sources, "Reading", len(sources)):
        try:
            yield _opened(source, unnamed, options, account)
        except EmptyFile:
            empty.append(source)
            if len(empty) == len(sources):
                raise
    if empty:
        account.doubt(f"Skipped {format_count(len(empty), 'empty file')}: {format_list(empty, 3)}.")
    if len(sources) > 1:
        account.note(f"Joined {format_count(len(sources) - len(empty), 'file')}.")
