"""What a format gives: columns or labelled arrays, with no word yet on what they mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog


class EmptyFile(InputError):
    """A file with no rows, which is no reason to stop when it is one of many."""


@dataclass(frozen=True)
class Column:
    """A column as its distinct texts, so that each is parsed once, and each row's choice."""

    source: str
    name: str
    texts: list[str]
    codes: np.ndarray
    lines: np.ndarray

    def refuse(self, text: str, problem: str) -> InputError:
        line = self.lines[np.argmax(self.codes == self.texts.index(text))]
        quoted = repr(text if len(text) <= 60 else f"{text[:57]}...")
        return InputError(f"{self.source}, line {line}, column `{self.name}`: {quoted} {problem}")


@dataclass(frozen=True)
class Table:
    """Cells as text, indexed by line number, with what stands above and below the header.

    `facts` are the `name: value` pairs above it. `repeats` gives the name in the file of each
    column that shares it with others. `missing` are the codes that the facts give for no value.
    """

    source: str
    cells: pd.DataFrame
    separator: str
    preamble: list[str]
    header_units: Mapping[str, str] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)
    repeats: Mapping[str, str] = field(default_factory=dict)
    missing: tuple[float, ...] = ()

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

    def head(self, rows: int) -> "Table":
        return replace(self, cells=self.cells.iloc[:rows])

    def column(self, *names: str, between: str = " ") -> Column:
        """One column, or several joined cell by cell."""
        cells = self.cells[names[0]].to_numpy()
        for name in names[1:]:
            cells = cells + between + self.cells[name].to_numpy()
        codes, distinct = pd.factorize(cells)
        texts = [text.strip() for text in distinct]
        return Column(self.source, " ".join(names), texts, codes, self.cells.index.to_numpy())


@dataclass(frozen=True)
class Arrays:
    """Variables that share their coordinates. Times may be undecoded, and values still on disk."""

    source: str
    dataset: xr.Dataset
    format: str | None = None


@dataclass(frozen=True)
class Messages:
    """GRIB's fields. Each kind of message is an array with coordinates of its own.

    Beside cfgrib's attributes, each has `GRIB_stepLength`, the hours that its values cover or
    infinity for all since the start, and `GRIB_product`, which is empty for a plain field.
    """

    source: str
    arrays: Sequence[xr.DataArray]


Contents = Table | Arrays | Messages


@dataclass(frozen=True)
class Format:
    """A file is known by its first bytes. The suffixes only pick the files of a folder.

    For a folder or a zip file, those bytes are its `packing.listing`.
    """

    suffixes: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    read: Callable[[Path, ReaderOptions, ReadLog], Contents]
    reads_packed: bool = False


def missing_extra(path: Path, kind: str, extra: str) -> InputError:
    return InputError(f"{path} is {kind}, which needs an extra: pip install 'bestmember[{extra}]'.")
