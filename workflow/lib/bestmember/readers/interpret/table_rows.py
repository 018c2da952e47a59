"""Turning the rows of a table into labelled arrays."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column, Table
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.members import find_summaries
from bestmember.readers.interpret.numerals import BLANKS, detect_decimal_mark, parse_numbers
from bestmember.readers.interpret.piece import Piece, agree, is_code
from bestmember.readers.interpret.positions import format_position
from bestmember.readers.interpret.table_columns import assign_columns
from bestmember.readers.interpret.units import is_unit, normalize_units
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, split_name, split_off_unit
from bestmember.util.text import format_label, format_list, natural_sort_key

_MOST_CELLS = 100_000_000
_KINDS_OF_ROW = ("type", "datatype", "statistic", "stat", "product")


class TableReader:
    """The state of one table while it is interpreted, with the steps that turn it into pieces.

    First drop unwanted rows with `keep_variable` and `keep_samples`. Then find the rows' labels
    with `read_further_keys`, parse the values with `parse_values`, and call `make_piece` for each
    column. The *keys* are each row's label along each dimension.

    Parameters
    ----------
    table
        The table. One with no column of times raises `InputError`.
    options, log
        The user's options, and the log of the reading.

    Attributes
    ----------
    layout
        The role of each column.
    variable, level, lead_units, tags
        What has been found to hold for every row.
    """

    def __init__(self, table: Table, options: ReaderOptions, log: ReadLog) -> None:
        self.table, self.options, self.log = table, options, log
        self._numbers: dict[str, np.ndarray] = {}
        self._row_places: dict[str, np.ndarray] = {}
        self.layout = assign_columns(table, options)
        self.variable, self.level = _read_stated_quantity(table), ""
        self.lead_units: str | None = None
        self.tags = (
            {"location": as_label(table.facts["location"])} if "location" in table.facts else {}
        )
        self.is_open_meteo = "utc_offset" in self.layout.single
        if not self.layout.times:
            raise InputError(
                f"{table.source} has no column of times; its columns are "
                f"{format_list(table.names, 20)}. Name one with --column init=NAME "
                "or --column valid=NAME."
            )

    def keep_variable(self, wanted: str | None, flag: str, like: Quantity | None = None) -> None:
        """Drop the rows of other variables, if a column says which variable each row holds.

        The variable to keep is the one that the user `wanted`, or else the one of the quantity
        `like`. Raises `InputError`, advising `flag`, if that does not single one out.
        """
        if "variable" not in self.layout.single:
            return
        column = self.table.column(self.layout.single["variable"])
        names = list(dict.fromkeys(column.texts))
        if wanted or (like and len(names) > 1):
            like = Quantity.from_name(wanted) if wanted else like
            name = find_name(wanted or (like.name if like else ""), names)
            alike = (
                [name]
                if name
                else [n for n in names if like and Quantity.from_name(n).matches(like)]
            )
            if len(alike) != 1:
                problem = f"no variable {wanted!r}" if wanted else "several variables"
                raise InputError(
                    f"{column.source} has {problem}. It has {format_list(names)}. "
                    f"Choose one with {flag} NAME."
                )
            self._keep_rows(column, alike, self.log.note)
            names = alike
        if len(names) == 1:
            self.variable = Quantity.from_name(names[0])

    def keep_samples(self) -> None:
        """Drop the rows that a column such as `output_type` marks as summaries of the ensemble."""
        if "output_type" in self.layout.single:
            column = self.table.column(self.layout.single["output_type"])
            if samples := [text for text in column.texts if text.lower() in ("sample", "ensemble")]:
                self._keep_rows(column, samples, self.log.guess)
        for name in self.layout.spare:
            if split_name(name)[0] in _KINDS_OF_ROW:
                column = self.table.column(name)
                summaries = find_summaries(column.texts)
                if kept := [text for text in column.texts if text not in summaries]:
                    self._keep_rows(column, kept, self.log.guess)

    def _keep_rows(self, column: Column, texts: list[str], report: Callable[[str], None]) -> None:
        if others := [text for text in column.texts if text not in texts]:
            report(f"Rows whose `{column.name}` is {format_list(others)} were left out.")
            chosen = np.array([text in texts for text in column.texts])[column.codes]
            self.table = replace(self.table, cells=self.table.cells[chosen])

    def read_further_keys(self) -> dict[str, np.ndarray]:
        """Read each row's `location`, `variable` and `replicate`, as far as the table has them.

        Rows with positions but no station are labelled by position. The positions are also kept for
        `make_piece`.
        """
        single = self.layout.single
        keys: dict[str, np.ndarray] = {}
        for role in ("replicate", "variable", "location"):
            if role in single:
                column = self.table.column(single[role])
                if "" in column.texts:
                    raise column.make_error("", f"names no {role}. Fill it in, or remove the row.")
                if role == "location" or len(column.texts) > 1:
                    # Our own CSV files put an apostrophe before such a name, so that no spreadsheet
                    # runs it as a formula.
                    texts = [as_label(re.sub(r"^'(?=[=+@-])", "", text)) for text in column.texts]
                    keys[role] = np.array(texts, object)[column.codes]
                    self.log.note(f"The {role} is in `{column.name}`.")
        places = self._read_positions()
        if "location" not in keys and {"latitude", "longitude"} <= places.keys():
            points = np.column_stack([places["latitude"], places["longitude"]])
            distinct, codes = np.unique(points, axis=0, return_inverse=True)
            if len(distinct) > 1 and np.isfinite(distinct).all():
                keys["location"] = np.array([format_position(*p) for p in distinct], object)[codes]
        self._row_places = places
        return keys

    def _read_positions(self) -> dict[str, np.ndarray]:
        places: dict[str, np.ndarray] = {}
        for role in ("latitude", "longitude", "elevation"):
            if role in self.layout.single:
                column = self.table.column(self.layout.single[role])
                plain = [text.replace(",", ".").replace("−", "-") for text in column.texts]
                values = pd.to_numeric(plain, errors="coerce").astype(float)
                places[role] = np.where((values <= -999) | np.isinf(values), np.nan, values)[
                    column.codes
                ]
        return places

    def parse_values(self, names: Sequence[str]) -> None:
        """Parse columns that share a decimal mark, and keep their numbers for `make_piece`."""
        columns = [self.table.column(name) for name in names]
        mark = detect_decimal_mark(columns, self.table.separator, self.options, self.log)
        for column in columns:
            values = parse_numbers(column, mark)
            for code in (*self.options.missing, *self.table.missing):
                values[is_code(values, code)] = np.nan
            self._numbers[column.name] = values

    def _find_units(self, name: str) -> str | None:
        for label in map(
            normalize_units,
            (split_name(self.table.repeats.get(name, name))[1], self.table.header_units.get(name)),
        ):
            if label and is_unit(label):
                return label
        if "units" in self.layout.single:
            column = self.table.column(self.layout.single["units"])
            labels = {
                normalize_units(text) for text in column.texts if text.lower() not in BLANKS - {"m"}
            }
            if len(labels) > 1:
                raise InputError(
                    f"{column.source} mixes the units {format_list(sorted(map(str, labels)))}. "
                    "Choose one quantity with --variable, or give each unit a file of its own."
                )
            return labels.pop() if labels else None
        stated = re.search(r"(?im)^\W{0,9}units? *[:=]([^,;\t\n]*)", "\n".join(self.table.preamble))
        if stated is None:
            return None
        # verif writes its units for a plot's label, as in $^oC$.
        return normalize_units(re.sub(r"\^\{?(o|\\circ)\}?", "°", stated[1]).replace("$", ""))

    def make_piece(
        self,
        role: str,
        name: str,
        keys: Mapping[str, np.ndarray],
        quantity: Quantity,
        chosen: np.ndarray | slice = slice(None),
    ) -> Piece:
        """Arrange one parsed column as a piece, with a dimension for each key.

        Parameters
        ----------
        role
            The piece's role: "forecast", "observed" or "best_guess".
        name
            The column, which `parse_values` must have parsed.
        keys
            For each dimension, every row's label.
        quantity
            What the column's name says that it measures.
        chosen
            A mask of the rows to use; by default all.

        Raises
        ------
        InputError
            If two rows with the same labels disagree, or the array would be too sparse to hold.
        """
        values, lines = self._numbers[name][chosen], self.table.cells.index.to_numpy()[chosen]
        labels, codes = {}, {}
        for dim, key in keys.items():
            codes[dim], labels[dim] = _factorize_sorted(key[chosen], dim)
        shape = tuple(map(len, labels.values()))
        if math.prod(shape) > max(_MOST_CELLS, 4 * len(values)):
            sizes = " × ".join(f"{len(labels[dim]):,} of {dim}" for dim in labels)
            raise InputError(
                f"The {len(values):,} rows of {self.table.source} spread over {sizes}, which is "
                "too sparse to hold. A column was probably mistaken: name it with --column."
            )
        cell = np.ravel_multi_index(tuple(codes.values()), shape)
        known = np.flatnonzero(~np.isnan(values))
        box = np.full(math.prod(shape), np.nan)
        box[cell[known]] = values[known]
        if (conflicts := ~agree(box[cell], values)).any():
            row = conflicts.argmax()
            other = np.flatnonzero((cell == cell[row]) & (values == box[cell[row]]))[0]
            where = ", ".join(f"{dim} {format_label(labels[dim][codes[dim][row]])}" for dim in keys)
            raise InputError(
                f"{self.table.source}, lines {lines[row]} and {lines[other]}: duplicate rows "
                f"disagree. `{name}` is {values[row]:.7g} and {values[other]:.7g} for {where}. "
                "Remove one, or name the column that tells them apart, as in --column "
                "location=NAME or --column member=NAME."
            )
        places = {}
        for place, by_row in self._row_places.items():
            if "location" in keys:
                first = np.unique(codes["location"], return_index=True)[1]
                places[place] = xr.Variable("location", by_row[chosen][first])
            else:
                places[place] = xr.Variable((), by_row[0])
        boxed = xr.Variable(tuple(keys), box.reshape(shape))
        # A variable named above the table may describe only one column, so a column's own known
        # name wins.
        own = quantity.kind and "variable" not in self.layout.single
        quantity = self.variable if self.variable.name and not own else quantity
        return Piece(
            role,
            self.table.source,
            name,
            boxed,
            labels,
            units=self._find_units(name),
            places=places,
            time_units=self.lead_units,
            quantity=Quantity(quantity.name, self.level or quantity.level),
            tags=self.tags,
        )


def _read_stated_quantity(table: Table) -> Quantity:
    """Return the quantity named above a table's header, or an empty one if it is not recognised."""
    named = Quantity.from_name(split_off_unit(table.facts.get("variable", ""))[0])
    return named if named.kind else Quantity()


def _factorize_sorted(key: np.ndarray, dim: str) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's position among the distinct labels, and those labels.

    The labels are sorted, so that the order of the rows changes nothing.
    """
    # Named members keep the file's order, which --groups follows.
    if key.dtype != object or dim == "member":
        return pd.factorize(key, sort=dim != "member")
    codes, labels = pd.factorize(key)
    order = sorted(range(len(labels)), key=lambda index: natural_sort_key(labels[index]))
    return np.argsort(order)[codes], labels[order]
