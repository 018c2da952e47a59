"""The one way that a file is written: whole, or not at all."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from bestmember.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 2
_VERSION_ATTRIBUTE = "bestmember_format"
# Each later read opens the file anew, which small variables are not worth.
_EAGER_BYTES = 16 * 2**20
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a draft beside `path` that takes its place only if the block succeeds."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    # A fixed name, so that the next run overwrites what a killed one left.
    draft = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_netcdf(dataset: xr.Dataset, path: str | Path, **attributes: str) -> None:
    """Write CF NetCDF with the format version. The same dataset gives the same bytes."""
    dataset = dataset.drop_encoding().assign_attrs(
        {"Conventions": "CF-1.11", _VERSION_ATTRIBUTE: FORMAT_VERSION, **attributes}
    )
    for name, labels in dataset.coords.items():
        if "long_name" not in labels.attrs:
            dataset.coords[name] = labels.assign_attrs(
                long_name=str(name).replace("_", " ")
            ).variable
    # CF forbids a fill value on a coordinate.
    encoding = {name: {"_FillValue": None} for name in dataset.dims if name in dataset.coords}
    with atomic(path) as draft:
        dataset.to_netcdf(draft, engine="netcdf4", encoding=encoding)


def open_netcdf(path: str | Path) -> xr.Dataset:
    """Open one of this package's files lazily. Leads stay plain numbers."""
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
    """Refuse what a newer release wrote, since its values may mean something else."""
    version = str(dataset.attrs.get(_VERSION_ATTRIBUTE, FORMAT_VERSION))
    if not _NUMBER.fullmatch(version) or float(version) > FORMAT_VERSION:
        raise InputError(f"{source} was written by a newer release. Upgrade bestmember to read it.")


def load(path: str | Path) -> xr.Dataset:
    """A model or another of this package's NetCDF files, in memory.

    Parameters
    ----------
    path
        A file that `save` or a command wrote. One in a newer format is refused.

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
        for row in rows:
            if not header:
                header = list(row)
                writer.writerow(map(_cell, header))
            writer.writerow([_cell(row[name]) for name in header])


def read_table(path: str | Path) -> list[dict[str, str]]:
    """The rows of a file that `write_table` wrote, as text."""
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return str(value) if isinstance(value, int) else _text(str(value))


@lru_cache(maxsize=4096)
def _text(value: str) -> str:
    # Python's writer leaves a lone carriage return unquoted, and it would end the row.
    text = re.sub(r"\r\n?", "\n", value)
    # A spreadsheet would run such text as a formula; the apostrophe keeps it text.
    if text.startswith(("=", "+", "-", "@", "\t", "\n")) and not _NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def write_text(text: str, path: str | Path) -> None:
    """Write UTF-8 text."""
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8")
