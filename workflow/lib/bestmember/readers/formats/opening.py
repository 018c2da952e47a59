"""The table of formats, and the opening of each file by the one that knows it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import xarray as xr

from bestmember.archive.wording import counted, listed
from bestmember.errors import InputError
from bestmember.progress import track
from bestmember.readers.account import Account
from bestmember.readers.formats import delimited, grib, netcdf
from bestmember.readers.formats.contents import Arrays, Contents, EmptyFile, Format
from bestmember.readers.keywords import ReaderOptions

# The first to recognise a file reads it. Text has no signature, so it comes last.
FORMATS = (
    netcdf.FORMAT,
    grib.FORMAT,
    delimited.FORMAT,
)
SUFFIXES = {suffix for known in FORMATS for suffix in known.suffixes}
_SIGNATURE_BYTES = 512


def format_of(path: Path) -> Format:
    """A file's format, by its first bytes and not its name."""
    try:
        with path.open("rb") as file:
            start = file.read(_SIGNATURE_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    return next(known for known in FORMATS if known.recognises(start))


def open_each(
    sources: Sequence[Path | xr.Dataset], unnamed: str, options: ReaderOptions, account: Account
) -> Iterator[Contents]:
    """Each source's contents, one at a time. `unnamed` is what messages call an xarray object."""
    empty = []
    for source in track(sources, "Reading", len(sources)):
        try:
            if isinstance(source, xr.Dataset):
                yield Arrays(unnamed, source)
            else:
                yield format_of(source).read(source, options, account)
        except EmptyFile:
            empty.append(source)
            if len(empty) == len(sources):
                raise
    if empty:
        account.doubt(f"Skipped {counted(len(empty), 'empty file')}: {listed(empty, 3)}.")
    if len(sources) > 1:
        account.note(f"Joined {counted(len(sources) - len(empty), 'file')}.")
