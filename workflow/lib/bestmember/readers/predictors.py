"""Reading predictors: each is taken out of the opened files, and read as forecasts of its own.

So a predictor may come in any format and layout that forecasts may, with or without members.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.predictors import add_predictors, find_predictors
from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.assembly.assembling import assemble
from bestmember.readers.assembly.joining import join
from bestmember.readers.formats.contents import Arrays, Contents, Messages, Table
from bestmember.readers.interpret.interpret import interpret_inputs
from bestmember.readers.interpret.numbered_names import find_lead_sets, find_member_sets
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import Point
from bestmember.readers.interpret.table_columns import assign_columns
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS, assign_roles, find_name
from bestmember.util.text import format_list
from bestmember.util.tiles import IN_MEMORY_BYTES

_VALUE_ROLES = ("forecast", "members", "leads", *ROLE_WORDS)
#: A file without its predictors, or None if nothing else is in it; and for each predictor, a file
#: that holds it as its only values.
_Parts = tuple[Contents | None, dict[str, Contents]]


class PredictorReader:
    """The predictors of one reading: first set aside from each file, then added to the archive.

    Parameters
    ----------
    required, optional
        The names of the predictors. If there are none, those of any archive among the files are
        read. An optional one may be absent or unreadable.
    options, log
        The user's options, and the log of the reading.
    """

    def __init__(
        self, required: Sequence[str], optional: Sequence[str], options: ReaderOptions, log: ReadLog
    ) -> None:
        self._names = list(dict.fromkeys([*required, *optional]))
        self._optional, self._options, self._log = optional, options, log
        self._files = defaultdict[str, list[Contents]](list)
        self._seen: dict[str, None] = {}

    def set_aside(self, inputs: Iterable[Contents]) -> Iterator[Contents]:
        """Yield each file without its predictors, and skip any that holds nothing else.

        The predictors are kept in this reader, for `add_to`.
        """
        for contents in inputs:
            rest: Contents | None = contents
            own: dict[str, Contents] = {}
            if isinstance(contents, Arrays):
                rest, own = self._split_arrays(contents)
            elif self._names and isinstance(contents, Table):
                rest, own = self._split_table(contents)
            elif self._names and isinstance(contents, Messages):
                rest, own = self._split_messages(contents)
            for name, part in own.items():
                self._files[name].append(part)
            if rest is not None:
                yield rest

    def add_to(self, archive: xr.Dataset, points: Sequence[Point]) -> xr.Dataset:
        """Return the archive with the predictors that `set_aside` kept, read at `points` of a grid.

        Raises `InputError` if the input lacks a required one.
        """
        for name in self._names or list(self._files):
            if name not in self._files:
                if name in self._optional:
                    continue
                raise InputError(
                    f"The input has no column or variable `{name}` to serve as a predictor. It has "
                    f"{format_list(self._seen, 20)}."
                )
            try:
                archive = add_predictors(archive, {name: self._read(name, archive, points)})
            except InputError as error:
                problem = f"The predictor `{name}` cannot be read. {error}"
                if name not in self._optional:
                    raise InputError(problem) from None
                self._log.warn(problem)
            else:
                self._log.note(f"`{name}` is a predictor.")
        return archive

    def _read(self, name: str, archive: xr.Dataset, points: Sequence[Point]) -> xr.Variable:
        given = self._options
        columns = {role: text for role, text in given.columns.items() if role not in _VALUE_ROLES}
        # What the user said of the forecasts' values does not hold for another quantity.
        options = replace(given, variable=name, columns=columns, quantity=None, obs_variable=None)
        options = replace(options, units=None, to_units=None, window=None, to_window=None)
        options = replace(options, scale=None, trace=())
        log = _WarningsOnly(self._log)
        own = assemble(
            interpret_inputs(self._files[name], None, points, options, log), options, log
        )
        return _align(name, own, archive)

    def _match(
        self, offered: Sequence[str], roles: Mapping[str, list[str]]
    ) -> dict[str, list[str]]:
        """Find the column or variable of each predictor, or its numbered set of them."""
        self._seen |= dict.fromkeys(offered)
        numbered = (*find_lead_sets(offered, bare=False), *find_member_sets(offered))
        sets = {name_set.stem: list(name_set.labels) for name_set in numbered}
        found = {}
        for name in self._names:
            if single := find_name(name, offered):
                found[name] = [single]
            elif stem := find_name(name, sets):
                found[name] = sets[stem]
        for name, own in found.items():
            if own == roles.get("observed") and not Quantity.from_name(own[0]).name:
                raise InputError(
                    f"`{name}` holds the observations, which are not known when a forecast is "
                    "issued, so it cannot be a predictor."
                )
        return found

    def _split_table(self, table: Table) -> _Parts:
        layout = assign_columns(table, self._options)
        values = [name for names in layout.values.values() for name in names]
        found = self._match([*values, *layout.spare], layout.values)
        taken = {column for columns in found.values() for column in columns}
        own: dict[str, Contents] = {
            name: replace(table, cells=table.cells.drop(columns=[*{*values, *taken} - {*columns}]))
            for name, columns in found.items()
        }
        cells = table.cells.drop(columns=[*taken])
        if "variable" in layout.single:
            column = table.column(layout.single["variable"])
            self._seen |= dict.fromkeys(column.texts)
            texts, others = np.array(column.texts)[column.codes], np.ones(len(cells), bool)
            for name in self._names:
                if text := find_name(name, dict.fromkeys(column.texts)):
                    own[name] = replace(table, cells=cells[texts == text])
                    others &= texts != text
            cells = cells[others]
        empty = bool(own) and not (len(cells) and {*values, *layout.spare} - taken)
        return None if empty else replace(table, cells=cells), own

    def _split_arrays(self, arrays: Arrays) -> _Parts:
        dataset, carried = arrays.dataset, find_predictors(arrays.dataset)
        if not (self._names or carried):
            return arrays, {}
        names = [str(name) for name in dataset.data_vars if name not in carried.values()]
        roles = assign_roles(names, self._options.columns)
        found = self._match(names, roles)
        self._seen |= dict.fromkeys(carried)
        taken = {*carried.values(), *(key for keys in found.values() for key in keys)}
        values = {name for role in _VALUE_ROLES for name in roles.get(role, ())}
        parts = {
            name: dataset.drop_vars({*values, *taken} - {*keys}) for name, keys in found.items()
        }
        for name, key in carried.items():
            layout = {
                d: n for d, n in dataset.sizes.items() if d in ("init", "lead", *dataset[key].dims)
            }
            parts[name] = xr.Dataset(
                {name: dataset.variables[key].set_dims(layout)}, dataset.coords
            )
            if "member" not in layout:
                parts[name] = parts[name].drop_dims("member", errors="ignore")
        rest = dataset.drop_vars(taken)
        # Bounds and the like have fewer dimensions than any forecast or observation.
        least = min((dataset[key].ndim for key in taken), default=0)
        empty = bool(taken) and not any(
            name in values or rest[name].ndim >= least for name in rest.data_vars
        )
        own: dict[str, Contents] = {n: replace(arrays, dataset=part) for n, part in parts.items()}
        return None if empty else replace(arrays, dataset=rest), own

    def _split_messages(self, messages: Messages) -> _Parts:
        def spell(array: xr.DataArray) -> list[str]:
            return [str(array.name), str(array.attrs.get("GRIB_shortName", array.name))]

        self._seen |= dict.fromkeys(str(array.name) for array in messages.arrays)
        own: dict[str, Contents] = {}
        rest = list(messages.arrays)
        for name in self._names:
            if arrays := [array for array in rest if name in spell(array)]:
                own[name] = replace(messages, arrays=arrays)
                rest = [array for array in rest if name not in spell(array)]
        return replace(messages, arrays=rest) if rest or not own else None, own


class _WarningsOnly(ReadLog):
    """A log that passes on warnings alone. Its other sentences would repeat the forecasts' own."""

    def __init__(self, parent: ReadLog) -> None:
        super().__init__()
        self._parent, self.used, self.codes = parent, parent.used, parent.codes

    def warn(self, sentence: str) -> None:
        self._parent.warn(sentence)


def _align(name: str, own: xr.Dataset, archive: xr.Dataset) -> xr.Variable:
    """Put the forecasts of `own` on an archive's labels, with NaN for any that they lack."""
    values = own.variables["forecast"]
    single = [
        d for d, n in values.sizes.items() if n == 1 and (d == "member" or d not in archive.dims)
    ]
    values = values.isel(dict.fromkeys(single, 0))
    if not set(values.dims) <= set(archive.dims):
        return values  # `add_predictors` explains what is wrong
    theirs, ours = (
        {str(dim): data[dim].to_numpy() for dim in archive["forecast"].dims if dim in values.dims}
        for data in (own, archive)
    )
    if "member" in ours:
        names = [
            data.get("member_name", data["member"]).to_numpy().astype(str)
            for data in (own, archive)
        ]
        if np.isin(names[0], names[1]).all():
            theirs["member"], ours["member"] = names
    for dim, labels in ours.items():
        if not np.isin(theirs[dim], labels).any():
            raise InputError(f"It has no {dim} in common with the forecasts.")
    aligned = join([Piece("forecast", name, name, values, theirs)], ours)
    aligned.attrs = {"units": values.attrs["units"]}
    return aligned.load() if aligned.nbytes <= IN_MEMORY_BYTES else aligned
