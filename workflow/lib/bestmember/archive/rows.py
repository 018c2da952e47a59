"""The rows of a table, turned into labelled boxes."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.columns import Layout, find_layout
from bestmember.archive.names import find_name, natural_order, role_of, split_name
from bestmember.archive.numbers import BLANKS, decimal_mark, parse_numbers
from bestmember.archive.options import Account, ReaderOptions, listed
from bestmember.archive.pieces import Piece, agree, is_code, shown
from bestmember.archive.points import point_label
from bestmember.archive.text import EmptyFile, Table, read_text_table
from bestmember.archive.units import is_unit, tidy_units
from bestmember.errors import InputError

_MOST_CELLS = 100_000_000


class Rows:
    """A table whose rows are being turned into labelled boxes."""

    def __init__(
        self, path: Path, variable: str | None, options: ReaderOptions, account: Account
    ) -> None:
        self.options, self.account = options, account
        self.table: Table = read_text_table(path, options, account)
        self.header_units: dict[str, str] = {}
        self._numbers: dict[str, np.ndarray] = {}
        self._row_places: dict[str, np.ndarray] = {}
        self._drop_margins()
        self.layout: Layout = find_layout(self.table, options)
        if not self.layout.times:
            raise InputError(
                f"{path} has no column of times; its columns are {listed(self.table.names, 20)}. "
                "Name one with --column init=NAME or --column valid=NAME."
            )
        if variable and "variable" in self.layout.single:
            self._keep_variable(variable)

    def _drop_margins(self) -> None:
        """Take off a row of units below the header, remarks below the last row, and empty keys."""
        cells, source = self.table.cells, self.table.source
        text = cells.to_numpy()
        first, last = 0, len(text)
        # Every true row has a time, and no unit holds two digits in a row or a bare 0.
        if last > 1 and not any(re.search(r"\d\d|\d[.,/]\d|^\W*[02-9]", cell) for cell in text[0]):
            units = (cell.strip("[]() ") for cell in text[0])
            self.header_units, first = dict(zip(cells.columns, units, strict=True)), 1
            self.account.note("The line below the header gives units.")
        while last > first and _is_remark(text[last - 1]):
            last -= 1
            self.account.doubt(f"{source}: line {cells.index[last]} is not data, and was left.")
        if first == last:
            raise EmptyFile(f"{source} has a header but no rows.")
        unused = [
            name
            for name, column in zip(cells.columns, text[first:last].T, strict=True)
            if role_of(name) in ("location", "member", "variable", "valid") and not any(column)
        ]
        self.table = replace(self.table, cells=cells.iloc[first:last].drop(columns=unused))

    def _keep_variable(self, variable: str) -> None:
        column = self.table.column(self.layout.single["variable"])
        name = find_name(variable, set(column.texts))
        if name is None:
            raise InputError(
                f"{column.source} has no variable {variable!r}. It has {listed(column.texts)}."
            )
        chosen = np.array([text == name for text in column.texts])[column.codes]
        self.table = replace(self.table, cells=self.table.cells[chosen])

    def further_keys(self) -> dict[str, np.ndarray]:
        """Each row's label on the dimensions that are carried along."""
        single = self.layout.single
        keys: dict[str, np.ndarray] = {}
        for role in ("replicate", "variable", "location"):
            if role in single:
                column = self.table.column(single[role])
                if "" in column.texts:
                    raise column.refuse("", f"names no {role}. Fill it in, or remove the row.")
                if role == "location" or len(column.texts) > 1:
                    # The apostrophe is what keeps such a name from being a formula in our CSV.
                    texts = [re.sub(r"^'(?=[=+@-])", "", text) for text in column.texts]
                    keys[role] = np.array(texts, object)[column.codes]
                    self.account.note(f"The {role} is in `{column.name}`.")
        places = self._places()
        if "location" not in keys and {"latitude", "longitude"} <= places.keys():
            points = np.column_stack([places["latitude"], places["longitude"]])
            distinct, codes = np.unique(points, axis=0, return_inverse=True)
            if len(distinct) > 1:
                keys["location"] = np.array([point_label(*p) for p in distinct], object)[codes]
        self._row_places = places
        return keys

    def _places(self) -> dict[str, np.ndarray]:
        places: dict[str, np.ndarray] = {}
        for role in ("latitude", "longitude", "elevation"):
            if role in self.layout.single:
                column = self.table.column(self.layout.single[role])
                plain = [text.replace(",", ".").replace("−", "-") for text in column.texts]
                values = pd.to_numeric(plain, errors="coerce").astype(float)
                places[role] = np.where(values <= -999, np.nan, values)[column.codes]
        return places

    def parse(self, names: Sequence[str]) -> None:
        """Read the columns of values, which share one decimal mark."""
        columns = [self.table.column(name) for name in names]
        mark = decimal_mark(columns, self.table.separator, self.options, self.account)
        for column in columns:
            values = parse_numbers(column, mark)
            for code in self.options.missing:
                values[is_code(values, code)] = np.nan
            self._numbers[column.name] = values

    def _units_of(self, name: str) -> str | None:
        for label in map(tidy_units, (split_name(name)[1], self.header_units.get(name))):
            if label and is_unit(label):
                return label
        if "units" in self.layout.single:
            column = self.table.column(self.layout.single["units"])
            labels = {
                tidy_units(text) for text in column.texts if text.lower() not in BLANKS - {"m"}
            }
            if len(labels) > 1:
                raise InputError(
                    f"{column.source} mixes the units {listed(sorted(map(str, labels)))}. Choose "
                    "one quantity with --variable, or give each unit a file of its own."
                )
            return labels.pop() if labels else None
        stated = re.search(r"(?im)^\W*units?\s*[:=]([^,;\t\n]*)", "\n".join(self.table.preamble))
        if stated is None:
            return None
        # verif writes its units for a plot's label, as in $^oC$.
        return tidy_units(re.sub(r"\^\{?(o|\\circ)\}?", "°", stated[1]).replace("$", ""))

    def piece(
        self,
        role: str,
        name: str,
        keys: Mapping[str, np.ndarray],
        chosen: np.ndarray | slice = slice(None),
    ) -> Piece:
        """One column's values, in the chosen rows, as a box with a dimension for each key."""
        values, lines = self._numbers[name][chosen], self.table.cells.index.to_numpy()[chosen]
        labels, codes = {}, {}
        for dim, key in keys.items():
            codes[dim], labels[dim] = _sorted_codes(key[chosen])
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
        for row in np.flatnonzero(~agree(box[cell], values))[:1]:
            other = np.flatnonzero((cell == cell[row]) & (values == box[cell[row]]))[0]
            where = ", ".join(f"{dim} {shown(labels[dim][codes[dim][row]])}" for dim in keys)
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
        return Piece(role, self.table.source, name, boxed, labels, self._units_of(name), places)


def _sorted_codes(key: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's position among the sorted labels, so that the order of rows changes nothing."""
    if key.dtype != object:
        return pd.factorize(key, sort=True)
    codes, labels = pd.factorize(key)
    order = sorted(range(len(labels)), key=lambda index: natural_order(labels[index]))
    return np.argsort(order)[codes], labels[order]


def _is_remark(row: np.ndarray) -> bool:
    first = row[0].strip().lower()
    total = first.rstrip(":") in ("total", "sum", "mean", "average") and not all(row)
    return total or (bool(re.match(r"\D", first)) and not any(row[1:]))
