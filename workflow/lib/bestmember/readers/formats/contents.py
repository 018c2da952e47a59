"""The containers that the file formats return, before anything is known of what the data mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog


class EmptyFile(InputError):
    """The error for a file with no rows. Such a file is skipped if others have data."""


@dataclass(frozen=True)
class Column:
    """One column of a table, stored so that each distinct text needs parsing only once.

    Attributes
    ----------
    source
        The file's name, for messages.
    name
        The column's name.
    texts
        The distinct texts of the cells.
    codes
        For each row, the index of its text in `texts`.
    lines
        For each row, its line number in the file.
    """

    source: str
    name: str
    texts: list[str]
    codes: np.ndarray
    lines: np.ndarray

    def make_error(self, text: str, problem: str) -> InputError:
        """Build an `InputError` that points to the first cell holding `text`.

        `problem` completes the sentence that begins with that text, as "is not a date." does.
        """
        line = self.lines[np.argmax(self.codes == self.texts.index(text))]
        quoted = repr(text if len(text) <= 60 else f"{text[:57]}...")
        return InputError(f"{self.source}, line {line}, column `{self.name}`: {quoted} {problem}")


@dataclass(frozen=True)
class Table:
    """A table whose cells are all text, with whatever surrounded it in the file.

    Attributes
    ----------
    source
        The file's name, for messages.
    cells
        The cells, indexed by their line number in the file.
    separator
        The character between cells, which hints at the decimal mark.
    preamble
        The lines above the header.
    header_units
        Each column's unit, if a line below the header gives units.
    heading
        The pairs of a name and a value in the preamble, such as `station: Oslo`.
    repeats
        For each column that was numbered because others share its name, the name in the file.
    missing
        The numbers that the preamble declares to mean a missing value.
    """

    source: str
    cells: pd.DataFrame
    separator: str
    preamble: list[str]
    header_units: Mapping[str, str] = field(default_factory=dict)
    heading: Mapping[str, str] = field(default_factory=dict)
    repeats: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[float, ...] = ()

    @property
    def names(self) -> list[str]:
        """The names of the columns, in order."""
        return list(self.cells.columns)

    def head(self, rows: int) -> "Table":
        """Return a copy of the table with only its first few rows."""
        return replace(self, cells=self.cells.iloc[:rows])

    def column(self, *names: str, between: str = " ") -> Column:
        """Extract one column, or several joined cell by cell with the text `between`."""
        cells = self.cells[names[0]].to_numpy()
        for name in names[1:]:
            cells = cells + between + self.cells[name].to_numpy()
        codes, distinct = pd.factorize(cells)
        texts = [text.strip() for text in distinct]
        return Column(self.source, " ".join(names), texts, codes, self.cells.index.to_numpy())


@dataclass(frozen=True)
class Arrays:
    """Labelled arrays that share their coordinates, as in a NetCDF file.

    Attributes
    ----------
    source
        The file's name, for messages.
    dataset
        The arrays. Times may still be undecoded numbers, and the values may still be on disk.
    format
        What messages call the format, or None if it needs no mention.
    """

    source: str
    dataset: xr.Dataset
    format: str | None = None


@dataclass(frozen=True)
class Messages:
    """The contents of a GRIB file: an array for each kind of message, with its own coordinates.

    Besides cfgrib's attributes, each array has three more. `GRIB_stepLength` is the number of
    hours that a value covers, or infinity for the whole time since the start. `GRIB_product` names
    a summary of the ensemble, such as "probability", and is empty for an ordinary field.
    `GRIB_typeOfEnsembleForecast` is the key of that name.
    """

    source: str
    arrays: Sequence[xr.DataArray]


Contents = Table | Arrays | Messages


@dataclass(frozen=True)
class Format:
    """A file format: how to recognise it, and how to read it.

    Attributes
    ----------
    suffixes
        The usual endings of its file names. They only serve to pick the data files in a folder.
    recognises
        A test of a file's first bytes. For a folder or a zip file, it is given the names inside
        instead, as `compression.list_entries` joins them.
    read
        The function that reads a file, given its path, the user's options and the log.
    reads_compressed
        Whether `read` can also read a file that gzip, bzip2, xz or zip has compressed.
    """

    suffixes: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    read: Callable[[Path, ReaderOptions, ReadLog], Contents]
    reads_compressed: bool = False


def missing_extra_error(path: Path, kind: str, extra: str) -> InputError:
    """Build the `InputError` for a `kind` of file whose optional dependency is not installed."""
    return InputError(f"{path} is {kind}, which needs an extra: pip install 'bestmember[{extra}]'.")


def format_cell(value: object) -> str:
    """Convert a typed cell to text without losing precision. A missing value becomes empty text.

    Formats with typed cells use this, so that every table is interpreted by the same rules.
    """
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        # Spreadsheets hold station numbers and dates such as 20240131 as floats.
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} seconds"
    if isinstance(value, date | time):
        return value.isoformat()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
