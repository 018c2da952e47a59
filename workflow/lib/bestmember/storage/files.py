"""Read and write NetCDF, CSV and text files. A file is written whole, or not at all."""

from __future__ import annotations

import csv
import math
import os
import re
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from bestmember.errors import InputError
from bestmember.storage.checksum import append_checksum
from bestmember.storage.disk import explain_write_errors, find_write_problem
from bestmember.storage.drafts import DRAFT_SUFFIX, choose_draft_path

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 2
_ROWS_AT_ONCE = 1024
_VERSION_ATTRIBUTE = "bestmember_format"
# Each lazy read opens the file anew, so small variables are read at once, up to this total.
_EAGER_BYTES = 16 * 2**20
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a draft file that takes the place of `path` only if the `with` block succeeds.

    The folder is made if need be. A file that is replaced passes its permissions on. A symbolic
    link is itself replaced; see `follow_link` to write to its target.

    Raises
    ------
    InputError
        If `path` is a folder or a device, or the disk is full or read-only.
    """
    path = Path(path)
    if path.name.endswith(DRAFT_SUFFIX) and path.is_file():  # an outer block's draft
        yield path
        return
    if path.exists() and not path.is_file():
        kind = "a folder" if path.is_dir() else "a device or a pipe"
        raise InputError(f"{path} is {kind}. Give the name of a file to write.")
    earlier = path.stat() if path.is_file() and not path.is_symlink() else None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = choose_draft_path(path)
        # The draft of a private file is private from the start.
        draft.touch(0o600 if earlier else 0o666, exist_ok=False)
    except OSError as error:
        problem = find_write_problem(path.parent) or error.strerror
        raise InputError(f"Cannot write {path}: {problem}.") from error
    try:
        with explain_write_errors(path, draft):
            yield draft
            if earlier:
                _copy_permissions(earlier, draft)
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(earlier: os.stat_result, draft: Path) -> None:
    # Only root may give a file away, and some file systems have no permissions at all.
    for owner in (earlier.st_uid, -1):
        with suppress(OSError, AttributeError):
            os.chown(draft, owner, earlier.st_gid)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(earlier.st_mode))


def follow_link(path: str | Path) -> Path:
    """Return the file that a symbolic link points to, or `path` itself if it is no link.

    An output that the user names is written there, so that the link keeps pointing at it.
    """
    return Path(os.path.realpath(path)) if Path(path).is_symlink() else Path(path)


def write_netcdf(dataset: xr.Dataset, path: str | Path, **attributes: str) -> None:
    """Write a dataset as CF NetCDF, with the format version and a checksum.

    The same dataset always gives the same bytes. Keywords become further global attributes.
    """
    write_encoded(dataset, path, attributes, {})


def write_encoded(
    dataset: xr.Dataset,
    path: str | Path,
    attributes: Mapping[str, str],
    encoding: Mapping[str, Mapping[str, object]],
) -> None:
    """Do what `write_netcdf` does, with xarray's `encoding` for some of the data variables."""
    dataset = dataset.drop_encoding().assign_attrs(
        {"Conventions": "CF-1.11", _VERSION_ATTRIBUTE: FORMAT_VERSION, **attributes}
    )
    for name, labels in dataset.coords.items():
        if "long_name" not in labels.attrs:
            dataset.coords[name] = labels.assign_attrs(
                long_name=str(name).replace("_", " ")
            ).variable
    # CF forbids a fill value on a coordinate.
    unfilled = {str(name): {"_FillValue": None} for name in dataset.dims if name in dataset.coords}
    with atomic(path) as draft:
        dataset.to_netcdf(draft, engine="netcdf4", encoding={**encoding, **unfilled})
        append_checksum(draft)


def open_netcdf(path: str | Path) -> xr.Dataset:
    """Open a NetCDF file of this package, and read its large variables only when they are used.

    Leads stay plain numbers, and are not decoded as time spans.

    Raises
    ------
    InputError
        If the file is missing or damaged, or was written by a newer release.
    """
    from bestmember.storage.netcdf import open_lazily

    try:
        dataset = open_lazily(path, _EAGER_BYTES, decode_timedelta=False)
    except FileNotFoundError as error:
        raise InputError(f"{path} does not exist.") from error
    except OSError as error:
        raise InputError(f"{path} is not a readable NetCDF file: {error.strerror}.") from error
    except RuntimeError as error:
        raise InputError(f"{path} is damaged or cut short: {error}.") from error
    check_format(dataset, path)
    return dataset


def check_format(dataset: xr.Dataset, source: object) -> None:
    """Raise `InputError` if a newer release wrote the dataset, whose values may mean other things.

    `source` is the name, usually a path, by which the message calls the dataset.
    """
    version = str(dataset.attrs.get(_VERSION_ATTRIBUTE, FORMAT_VERSION))
    if not _NUMBER.fullmatch(version) or float(version) > FORMAT_VERSION:
        raise InputError(f"{source} was written by a newer release. Upgrade bestmember to read it.")


def load(path: str | Path) -> xr.Dataset:
    """Read a model, or another of this package's NetCDF files, into memory.

    Parameters
    ----------
    path
        A file that `save` or a command wrote. One that is damaged, or in a newer format, is
        refused with an `InputError`.

    Returns
    -------
    The dataset, with its file closed. Leads stay plain numbers.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> import bestmember as bm
    >>> with TemporaryDirectory() as folder:
    ...     bm.save(bm.make_archive([[[1.5]]], init=[0], lead=[24]), f"{folder}/a.nc")
    ...     bm.load(f"{folder}/a.nc")["forecast"].item()
    1.5
    """
    return open_netcdf(path).load()


def write_table(rows: Iterable[Mapping[str, object]], path: str | Path) -> None:
    """Write rows as UTF-8 CSV, with the first row's keys as the header. NaN is an empty cell."""
    with atomic(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        header: list[str] = []
        remaining = iter(rows)
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            if not header:
                header = list(batch[0])
                writer.writerow(map(_format_cell, header))
            columns = (_format_column([row[name] for row in batch]) for name in header)
            writer.writerows(zip(*columns, strict=True))


def read_table(path: str | Path) -> list[dict[str, str]]:
    """Read a CSV file that `write_table` wrote, as one dictionary of text for each row."""
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _format_column(values: list[object]) -> Iterable[str]:
    """Format a column's cells. Labels repeat, so each distinct value is formatted only once."""
    # Across types 1 equals 1.0 and True, and among floats 0 equals -0, but they are spelt apart.
    kinds = set(map(type, values))
    if len(kinds) > 1 or kinds - {str, int, float, type(None)}:
        return map(_format_cell, values)
    cells = {value: _format_cell(value) for value in set(values)}
    return [_format_cell(value) if value == 0 else cells[value] for value in values]


def _format_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return str(value) if isinstance(value, int) else _escape_text(str(value))


@lru_cache(maxsize=4096)
def _escape_text(value: str) -> str:
    # Python's writer leaves a lone carriage return unquoted, and it would end the row.
    text = re.sub(r"\r\n?", "\n", value)
    # A spreadsheet would run such text as a formula; the apostrophe keeps it text.
    if text.startswith(("=", "+", "-", "@", "\t", "\n")) and not _NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def write_text(text: str, path: str | Path) -> None:
    """Write text to a file in UTF-8, whole or not at all."""
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8")
