"""Turning the rows of a table into labelled arrays."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.clues import find_clue, rank_clues
from bestmember.readers.formats.contents import Column, Table
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.members import find_summaries
from bestmember.readers.interpret.numerals import BLANKS, detect_decimal_mark, parse_numbers
from bestmember.readers.interpret.piece import Piece, agree, is_code
from bestmember.readers.interpret.positions import format_position
from bestmember.readers.interpret.quality import choose_flags_to_drop
from bestmember.readers.interpret.stated_facts import (
    find_place_names,
    find_position,
    find_stated_units,
    find_units_in_name,
    find_units_in_text,
    parse_degrees,
    warn_of_factor,
    warn_of_unread_units,
)
from bestmember.readers.interpret.table_cells import (
    ISD_FLAGS,
    replace_codes,
    split_flagged_cells,
    split_isd_cells,
)
from bestmember.readers.interpret.table_columns import assign_columns
from bestmember.readers.interpret.time_parts import DATE
from bestmember.readers.interpret.units import is_unit, normalize_units
from bestmember.readers.keywords import FlagsNeeded, ReaderOptions, list_numbers
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, find_names, role_of, split_name, split_off_unit
from bestmember.util.text import format_label, format_list, natural_sort_key

_MOST_CELLS, _MOST_FLAGS = 100_000_000, 40
_USGS_FLAGS = {"A": "approved", "P": "provisional"}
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
    used
        The spare columns that turned out to give a zone, a unit, a place or quality flags.
    is_rain
        Whether the values are known to be of rain, although their own column may not say so.
    """

    def __init__(self, table: Table, options: ReaderOptions, log: ReadLog) -> None:
        self.table, self.options, self.log = table, options, log
        self._numbers: dict[str, np.ndarray] = {}
        self._row_places: dict[str, np.ndarray] = {}
        self.layout = assign_columns(table, options)
        self.variable, self.level = _read_stated_quantity(table), ""
        self.lead_units: str | None = None
        self.used: set[str] = set()
        self.is_rain = False
        stated = [text for key, text in table.heading.items() if role_of(key) == "location"]
        self.tags = {"location": as_label(stated[-1])} if stated else {}
        log.used |= {
            f"column {role}"
            for role, name in options.columns.items()
            if role in ("members", "leads") or find_names(name, table.names)
        }
        self.is_open_meteo = "utc_offset" in self.layout.single
        if not self.layout.times:
            problem = (
                f"{table.source} has no column of times; its columns are "
                f"{format_list(table.names, 20)}. Name one with --column init=NAME "
                "or --column valid=NAME, or several as in --column valid=DAY+HOUR."
            )
            dated = [name for name in table.names if DATE.match(table.cells[name].iloc[0].strip())]
            if len(dated) == 1 and options.reads_obs_files:
                raise FlagsNeeded(problem, ["--column", f"valid={dated[0]}"])
            raise InputError(problem)

    @cached_property
    def facts(self) -> dict[str, str]:
        """The pairs in the heading, and each column that seems to state one thing for all rows."""
        names = [n for n in self.table.names if find_clue(n).kind and n not in self._numbers]
        columns = {name: set(self.table.column(name).texts) - {""} for name in names}
        single = {name: min(texts) for name, texts in columns.items() if len(texts) == 1}
        return {**self.table.heading, **single}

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

    def read_further_keys(self, stations: Sequence[str] = ()) -> dict[str, np.ndarray]:
        """Read each row's `location`, `variable` and `replicate`, as far as the table has them.

        Rows with positions but no station are labelled by position. The positions are also kept for
        `make_piece`. For a table of observations, `stations` are those of the forecasts.
        """
        single = self.layout.single
        keys: dict[str, np.ndarray] = {}
        # The forecasts' stations may be under any name, such as `site_no`, in the observations.
        for name in self.layout.spare if stations and "location" not in single else ():
            labels = self.table.column(name).texts if find_clue(name).kind == "location" else []
            if len(labels) > 1 and ("location" not in single or set(labels) & set(stations)):
                single["location"] = name
        self.layout.spare = [name for name in self.layout.spare if name != single.get("location")]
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
                values = np.array([*map(parse_degrees, column.texts)])
                places[role] = np.where((values <= -999) | np.isinf(values), np.nan, values)[
                    column.codes
                ]
        if "latitude" not in places:
            rows = len(self.table.cells)
            places |= {role: np.full(rows, x) for role, x in find_position(self.facts).items()}
        return places

    def parse_values(self, roles: Mapping[str, str]) -> None:
        """Parse columns that share a decimal mark, and keep their numbers for `make_piece`.

        `roles` gives each column's role. Codes are replaced, and values with bad flags dropped.
        """
        options, log = self.options, self.log
        columns, flags = [], {}
        for name, role in roles.items():
            column = self.table.column(name)
            if split := split_isd_cells(self.table, column, role, options):
                column, flags[name] = split[0], [(split[1], ISD_FLAGS, True)]
            elif split := split_flagged_cells(column, options):
                column, flags[name] = split[0], [(split[1], {}, True)]
            rain = self.is_rain or self.variable.is_rain
            columns.append(replace_codes(column, options, log, rain=rain))
        mark = detect_decimal_mark(columns, self.table.separator, options, log)
        for column in columns:
            values = parse_numbers(column, mark)
            for code in (*list_numbers(options.missing), *self.table.missing):
                if (found := is_code(values, code)).any():
                    values[found] = np.nan
                    log.codes.add(code)
            for flagged, meanings, sure in flags.get(column.name, []) + self._find_flags(
                column.name, roles
            ):
                tally = np.bincount(flagged.codes[~np.isnan(values)], minlength=len(flagged.texts))
                counts: Counter[str] = Counter()
                for text, count in zip(flagged.texts, tally.tolist(), strict=True):
                    counts[text] += count
                dropped = choose_flags_to_drop(
                    counts, meanings, flagged.name, options, log, sure=sure
                )
                values[np.isin(flagged.texts, dropped)[flagged.codes]] = np.nan
            self._numbers[column.name] = values

    def _find_flags(
        self, name: str, roles: Mapping[str, str]
    ) -> list[tuple[Column, dict[str, str], bool]]:
        """Find the columns of quality flags for the values in `name`, with any known meanings.

        The third item of each tells whether the flags are surely about those values.
        """
        role, chosen = roles[name], self.layout.single.get("quality")
        ranked = (
            {chosen: True} if chosen else rank_clues(self._list_clues(name), "quality", name, role)
        )
        names = list(ranked)
        # Flags that do not say whose they are belong to the observations, if there are any.
        if role != "observed" and "observed" in roles.values():
            names = [
                n
                for n in names
                if not chosen and find_clue(n).owner and role_of(find_clue(n).owner) == role
            ]
        found = []
        for other in names:
            if other in roles or not (chosen or other in self.layout.spare):
                continue
            column = self.table.column(other)
            column = replace(column, texts=[text.removesuffix(".0") for text in column.texts])
            if chosen or (
                len(column.texts) <= _MOST_FLAGS
                and not re.search(r"\d[.,]\d", " ".join(column.texts))
            ):
                self.used.add(other)
                found.append((column, _USGS_FLAGS if other.endswith("_cd") else {}, ranked[other]))
        return found

    def _list_clues(self, name: str) -> list[str]:
        """List the columns that may state something about `name`, or all if any of them does."""
        return self.table.names if self._has_clues or f"{name}_cd" in self.table.cells else []

    @cached_property
    def _has_clues(self) -> bool:
        kinds = {find_clue(name).kind for name in self.table.names}
        return bool(kinds & {"quality", "units"})

    def _find_units(self, name: str, role: str) -> str | None:
        """Find a column's unit in its name, below it, in another column or in the heading."""
        table = self.table
        labels = [split_name(table.repeats.get(name, name))[1], table.header_units.get(name)]
        # The last word of `wind_km_h` or `rain_tenths_mm` is a unit too, but not the whole of it.
        if labels[0] and name.endswith(labels[0]):
            labels[0] = find_units_in_name(name) or labels[0]
        for label in map(normalize_units, labels):
            if label and is_unit(label):
                return label
        named = self.layout.single.get("units")
        ranked = [*rank_clues(self._list_clues(name), "units", name, role)]
        for other in (
            [named] if named and ("units" in self.options.columns or not ranked) else ranked
        ):
            column = table.column(other)
            found = {normalize_units(x) for x in column.texts if x.lower() not in BLANKS - {"m"}}
            # `hydrologic_unit` and the like hold no unit of measurement.
            if other != named and not all(x and not x.isdigit() and is_unit(x) for x in found):
                labels.append(None if find_clue(other).owner else column.texts[0])
                continue
            if len(found) > 1:
                raise InputError(
                    f"{column.source} mixes the units {format_list(sorted(map(str, found)))}. "
                    "Choose one quantity with --variable, or give each unit a file of its own."
                )
            if found:
                self.used.add(other)
                return found.pop()
        words = r"[\W_]+".join(map(re.escape, re.findall(r"[^\W_]+", name)))
        described = (line for line in table.preamble if re.match(rf"\W*{words}( *[=:]|\s\s)", line))
        units = (
            find_units_in_name(name)
            or next(filter(None, map(find_units_in_text, described)), None)
            or find_stated_units(table.heading, name, role)
        )
        if units is None:
            warn_of_unread_units(labels, name, role, self.options, self.log)
        return units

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
        warn_of_factor(self.facts, name, role, self.options, self.log)
        place_names = find_place_names(self.facts)
        if len(labels.get("location", ())) == 1 and "location" in self.layout.single:
            place_names[self.layout.single["location"]] = labels["location"][0]
        self.used.update(place_names)
        # Files of different stations are joined along `location`, whatever they call it.
        lone = place_names and "location" not in keys
        own_place = {"location": next(iter(place_names.values()))} if lone else {}
        return Piece(
            role,
            self.table.source,
            name,
            boxed,
            labels,
            units=self._find_units(name, role),
            places=places,
            time_units=self.lead_units,
            quantity=Quantity(quantity.name, self.level or quantity.level),
            tags=own_place | self.tags,
            place_names=place_names,
        )


def _read_stated_quantity(table: Table) -> Quantity:
    """Return the quantity named above a table's header, or an empty one if it is not recognised."""
    stated = (text for key, text in table.heading.items() if role_of(key) == "variable")
    named = Quantity.from_name(split_off_unit(next(stated, ""))[0])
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
