"""The rows of a table, turned into labelled boxes."""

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
from bestmember.readers.interpret.labelled_piece import Piece, agree, is_code
from bestmember.readers.interpret.labels import as_label
from bestmember.readers.interpret.members import summaries_among
from bestmember.readers.interpret.numerals import BLANKS, decimal_mark, parse_numbers
from bestmember.readers.interpret.positions import point_label
from bestmember.readers.interpret.table_columns import sort_columns
from bestmember.readers.interpret.units import is_unit, tidy_units
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, split_name, without_unit
from bestmember.util.text import format_label, format_list, natural_sort_key

_MOST_CELLS = 100_000_000
_KINDS_OF_ROW = ("type", "datatype", "statistic", "stat", "product")


class Rows:
    """A table whose rows are being turned into labelled boxes."""

    def __init__(self, table: Table, options: ReaderOptions, account: ReadLog) -> None:
        self.table, self.options, self.account = table, options, account
        self._numbers: dict[str, np.ndarray] = {}
        self._row_places: dict[str, np.ndarray] = {}
        self.layout = sort_columns(table, options)
        # What holds for every row, as far as it has been found.
        self.variable, self.level = _stated_quantity(table), ""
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
        """Keep the rows of the variable that is named, or else of the one `like` the forecasts."""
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
            self._keep(column, alike, self.account.note)
            names = alike
        if len(names) == 1:
            self.variable = Quantity.from_name(names[0])

    def keep_samples(self) -> None:
        """Forecast hubs, and ECMWF by its `type`, keep members and their summaries in one table."""
        if "output_type" in self.layout.single:
            column = self.table.column(self.layout.single["output_type"])
            if samples := [text for text in column.texts if text.lower() in ("sample", "ensemble")]:
                self._keep(column, samples, self.account.guess)
        for name in self.layout.spare:
            if split_name(name)[0] in _KINDS_OF_ROW:
                column = self.table.column(name)
                summaries = summaries_among(column.texts)
                if runs := [text for text in column.texts if text not in summaries]:
                    self._keep(column, runs, self.account.guess)

    def _keep(self, column: Column, texts: list[str], tell: Callable[[str], None]) -> None:
        if others := [text for text in column.texts if text not in texts]:
            tell(f"Rows whose `{column.name}` is {format_list(others)} were left out.")
            chosen = np.array([text in texts for text in column.texts])[column.codes]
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
                    texts = [as_label(re.sub(r"^'(?=[=+@-])", "", text)) for text in column.texts]
                    keys[role] = np.array(texts, object)[column.codes]
                    self.account.note(f"The {role} is in `{column.name}`.")
        places = self._places()
        if "location" not in keys and {"latitude", "longitude"} <= places.keys():
            points = np.column_stack([places["latitude"], places["longitude"]])
            distinct, codes = np.unique(points, axis=0, return_inverse=True)
            if len(distinct) > 1 and np.isfinite(distinct).all():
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
                places[role] = np.where((values <= -999) | np.isinf(values), np.nan, values)[
                    column.codes
                ]
        return places

    def parse(self, names: Sequence[str]) -> None:
        """Read the columns of values, which share one decimal mark."""
        columns = [self.table.column(name) for name in names]
        mark = decimal_mark(columns, self.table.separator, self.options, self.account)
        for column in columns:
            values = parse_numbers(column, mark)
            for code in (*self.options.missing, *self.table.missing):
                values[is_code(values, code)] = np.nan
            self._numbers[column.name] = values

    def _units_of(self, name: str) -> str | None:
        for label in map(
            tidy_units,
            (split_name(self.table.repeats.get(name, name))[1], self.table.header_units.get(name)),
        ):
            if label and is_unit(label):
                return label
        if "units" in self.layout.single:
            column = self.table.column(self.layout.single["units"])
            labels = {
                tidy_units(text) for text in column.texts if text.lower() not in BLANKS - {"m"}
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
        return tidy_units(re.sub(r"\^\{?(o|\\circ)\}?", "°", stated[1]).replace("$", ""))

    def piece(
        self,
        role: str,
        name: str,
        keys: Mapping[str, np.ndarray],
        quantity: Quantity,
        chosen: np.ndarray | slice = slice(None),
    ) -> Piece:
        """One column's values, in the chosen rows, as a box with a dimension for each key."""
        values, lines = self._numbers[name][chosen], self.table.cells.index.to_numpy()[chosen]
        labels, codes = {}, {}
        for dim, key in keys.items():
            codes[dim], labels[dim] = _sorted_codes(key[chosen], dim)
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
        # A heading may speak of only one of the columns.
        own = quantity.kind and "variable" not in self.layout.single
        quantity = self.variable if self.variable.name and not own else quantity
        return Piece(
            *(role, self.table.source, name, boxed, labels, self._units_of(name), places),
            time_units=self.lead_units,
            quantity=Quantity(quantity.name, self.level or quantity.level),
            tags=self.tags,
        )


def _stated_quantity(table: Table) -> Quantity:
    """The known quantity that the lines above a table name, if any."""
    named = Quantity.from_name(without_unit(table.facts.get("variable", ""))[0])
    return named if named.kind else Quantity()


def _sorted_codes(key: np.ndarray, dim: str) -> tuple[np.ndarray, np.ndarray]:
    """Each row's position among the sorted labels, so that the order of rows changes nothing."""
    # Named members keep the file's order, which --groups follows.
    if key.dtype != object or dim == "member":
        return pd.factorize(key, sort=dim != "member")
    codes, labels = pd.factorize(key)
    order = sorted(range(len(labels)), key=lambda index: natural_sort_key(labels[index]))
    return np.argsort(order)[codes], labels[order]
