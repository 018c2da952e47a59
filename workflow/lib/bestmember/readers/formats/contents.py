"""What a format gives: columns or labelled arrays, with no word yet on what they mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.keywords import ReaderOptions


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
        return InputError(f"{self.source}, line {line}, column `{self.name}`: {text!r} {problem}")


@dataclass(frozen=True)
class Table:
    """Cells as text, indexed by line number, with what stands above and below the header."""

    source: str
    cells: pd.DataFrame
    separator: str
    preamble: list[str]
    header_units: Mapping[str, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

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
    """GRIB's fields. Each kind of message is an array with coordinates of its own."""

    source: str
    arrays: Sequence[xr.DataArray]


Contents = Table | Arrays | Messages


@dataclass(frozen=True)
class Format:
    """A file is known by its first bytes. The suffixes only pick the files of a folder."""

    suffixes: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    read: Callable[[Path, ReaderOptions, Account], Contents]
