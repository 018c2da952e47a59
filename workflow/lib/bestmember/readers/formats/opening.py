"""The list of known formats, and the opening of each input by the format that recognises it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.formats import (
    compression,
    delimited,
    excel,
    grib,
    netcdf_file,
    open_meteo,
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
    netcdf_file.FORMAT,
    zarr_store.FORMAT,
    excel.FORMAT,
    parquet.FORMAT,
    grib.FORMAT,
    open_meteo.FORMAT,
    delimited.FORMAT,
)
SUFFIXES = {*compression.SUFFIXES, *(suffix for known in FORMATS for suffix in known.suffixes)}
_SIGNATURE_BYTES = 512


def _match_format(start: bytes) -> Format:
    return next(known for known in FORMATS if known.recognises(start))


def detect_format(path: Path) -> Format:
    """Detect the format of a file or folder from its content, looking inside a compressed file.

    Anything that no other format recognises counts as a table of text. Raises `InputError` if the
    path cannot be read, or is a compressed file of a format that must be decompressed first.
    """
    try:
        if path.is_dir():
            return _match_format(compression.list_entries(path))
        with path.open("rb") as file:
            start = file.read(_SIGNATURE_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if not compression.detect_compression(start):
        return _match_format(start)
    if start.startswith(compression.ZIP):
        container = _match_format(compression.list_entries(path))
        if container is not delimited.FORMAT:
            return container
    inner = compression.read_bytes(path, _SIGNATURE_BYTES)
    if compression.detect_compression(inner) or not _match_format(inner).reads_compressed:
        raise InputError(f"{path} is packed, and holds no table of text. Unpack it first.")
    return _match_format(inner)


def _open_source(
    source: Path | xr.Dataset, unnamed: str, options: ReaderOptions, log: ReadLog
) -> Contents:
    if isinstance(source, xr.Dataset):
        contents: Contents = Arrays(unnamed, source)
    else:
        found = detect_format(source)
        contents = found.read(source, options, log)
        if found is excel.FORMAT:
            log.used.add("obs_sheet" if options.reads_obs_files else "sheet")
    if isinstance(contents, Arrays):
        check_format(contents.dataset, contents.source)
    return contents


def open_each(
    sources: Sequence[Path | xr.Dataset], unnamed: str, options: ReaderOptions, log: ReadLog
) -> Iterator[Contents]:
    """Open the sources one at a time, and yield the contents of each.

    `unnamed` is what messages call a source that is an xarray object. Empty files are skipped with
    a warning, unless all are empty, which raises `EmptyFile`.
    """
    empty = []
    for source in track(sources, "Reading", len(sources)):
        try:
            yield _open_source(source, unnamed, options, log)
        except EmptyFile:
            empty.append(source)
            if len(empty) == len(sources):
                raise
    if empty:
        log.warn(f"Skipped {format_count(len(empty), 'empty file')}: {format_list(empty, 3)}.")
    if len(sources) > 1:
        log.note(f"Joined {format_count(len(sources) - len(empty), 'file')}.")
