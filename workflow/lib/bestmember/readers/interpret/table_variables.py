"""Choosing which values of a table are the forecasts, and which the observations.

A *long* table has a row for each member, and a *wide* one a column for each member or lead.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.interpret.forecast_context import ForecastContext
from bestmember.readers.interpret.label_text import normalize_member
from bestmember.readers.interpret.members import classify_members
from bestmember.readers.interpret.numbered_names import find_member_sets
from bestmember.readers.interpret.one_quantity import choose_companion
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.table_columns import choose_value_column, parse_quantity
from bestmember.readers.interpret.table_dates import has_dates_only, read_times
from bestmember.readers.interpret.table_dimensions import find_further_dimensions
from bestmember.readers.interpret.table_leftovers import check_unused_times
from bestmember.readers.interpret.table_rows import TableReader
from bestmember.readers.interpret.table_times import Keys, read_start_and_lead, read_times_by_column
from bestmember.readers.interpret.table_wide import find_wide_columns
from bestmember.readers.interpret.valid_times import HOUR
from bestmember.readers.interpret.window_spec import WindowSpec
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS, find_name, find_names, role_of
from bestmember.util.text import format_list


def find_table_forecasts(table: Table, options: ReaderOptions, log: ReadLog) -> list[Piece]:
    """Extract a table's forecasts as pieces, with any observations and best guess in it.

    Raises `InputError` if the columns' roles are unclear, or a cell cannot be parsed.
    """
    reader = TableReader(table, options, log)
    reader.keep_variable(options.variable, "--variable")
    reader.keep_samples()
    table, layout = reader.table, reader.layout
    for role, name in options.columns.items():
        if role in ("init", "lead", "member", "forecast") and not find_names(name, table.names):
            raise InputError(
                f"{table.source} has no column `{name}`. It has {format_list(table.names, 20)}."
            )
    roles = {*layout.single, *layout.times}
    layout.wide = find_wide_columns(table, layout.spare, roles, options, log)
    wide_names = {name for columns in layout.wide for name in columns.names.labels}
    layout.spare = [name for name in layout.spare if name not in wide_names]
    by_lead = layout.wide and layout.wide[0].along == "lead"
    pieces = list(_read_lead_columns(reader) if by_lead else _read_member_columns(reader))
    values = {name for names in layout.values.values() for name in names}
    used = {piece.name for piece in pieces} | reader.used
    if left := [n for n in table.names if n not in used and (n in layout.spare or n in values)]:
        report = log.note if options.variable else log.guess
        report(f"These columns were left out: {format_list(left)}.")
    return [_add_open_meteo_window(reader, piece) for piece in pieces]


def _read_lead_columns(reader: TableReader) -> Iterator[Piece]:
    keys, wide = reader.read_further_keys(), reader.layout.wide
    reader.parse_values({name: columns.role for columns in wide for name in columns.names.labels})
    for columns in wide:
        times = dict(read_times_by_column(reader, columns.names))
        if columns is wide[0]:
            check_unused_times(reader, keys | next(iter(times.values())))
            keys |= find_further_dimensions(reader, keys | next(iter(times.values())))
        for name, when in times.items():
            if columns.role == "forecast":
                yield from _split_member_rows(reader, name, keys | when, columns.names.quantity)
            else:
                yield reader.make_piece(columns.role, name, keys | when, columns.names.quantity)


def _read_member_columns(reader: TableReader) -> Iterator[Piece]:
    layout, options, log = reader.layout, reader.options, reader.log
    keys = reader.read_further_keys() | read_start_and_lead(reader)
    check_unused_times(reader, keys)
    keys |= find_further_dimensions(reader, keys)
    members = {
        name: {"member": normalize_member(label)} | ({"location": c.station} if c.station else {})
        for c in layout.wide
        for name, label in c.names.labels.items()
    }
    if members:
        log.note(f"Each of the columns {format_list(members, 4)} is a member.")
        stem = layout.wide[0].names.stem
        name, quantity = "", layout.wide[0].names.quantity
        sought = parse_quantity(stem) if options.variable else quantity
    else:
        name = _choose_forecast_column(reader)
        sought = quantity = parse_quantity(name)
        log.note(f"The forecasts are in `{name}`.")
    beside = _choose_companions(
        reader, sought if sought.name else reader.variable, {name, *members}
    )
    if control := beside.pop("control", None):
        members = {control: {"member": "control"}} | members
    reader.is_rain = quantity.is_rain
    forecasts = dict.fromkeys([*filter(None, [name]), *members], "forecast")
    reader.parse_values(forecasts | {other: role for role, other in beside.items()})
    for role, other in beside.items():
        log.note(f"`{other}` is {ROLE_WORDS[role]}.")
        yield reader.make_piece(role, other, keys, parse_quantity(other))
    for other, labels in members.items():
        yield reader.make_piece("forecast", other, keys, quantity).with_labels(**labels)
    if name:
        yield from _split_member_rows(reader, name, keys, quantity)


def _choose_forecast_column(reader: TableReader) -> str:
    table, layout, variable = reader.table, reader.layout, reader.options.variable
    wanted = None if "variable" in layout.single else variable
    named = layout.values.get("forecast", [])
    if wanted:
        named = [] if find_name(wanted, table.names) else [name for name in named if wanted in name]
    if len(named) > 1:
        raise InputError(
            f"{table.source} has several columns that could be `forecast`: {format_list(named)}. "
            "Choose one with --column forecast=NAME."
        )
    return named[0] if named else choose_value_column(table, layout, wanted, "--variable")


def _choose_companions(reader: TableReader, quantity: Quantity, taken: set[str]) -> dict[str, str]:
    """Choose the columns of the forecasts' observation, best guess and control, by role."""
    table, layout, options = reader.table, reader.layout, reader.options
    candidates = dict(layout.values)
    if options.obs_variable and (found := find_name(options.obs_variable, table.names)):
        candidates["observed"] = [found]
    if layout.wide:
        candidates.setdefault("best_guess", candidates.get("forecast", []))
    spare = [name for name in layout.spare if name not in taken]
    others = [
        *map(parse_quantity, [*spare, *(name_set.stem for name_set in find_member_sets(spare))])
    ]
    found_by_role = {}
    for role in ROLE_WORDS:
        names = {
            name: parse_quantity(name) for name in candidates.get(role, ()) if name not in taken
        }
        if name := choose_companion(
            role, names, quantity, others, table.source, options, reader.log
        ):
            found_by_role[role] = name
    return found_by_role


def _split_member_rows(
    reader: TableReader, name: str, keys: Keys, quantity: Quantity
) -> Iterator[Piece]:
    """Turn one column of a long table into pieces, by what each row's `member` really is."""
    if "member" not in reader.layout.single:
        yield reader.make_piece("forecast", name, keys, quantity)
        return
    column = reader.table.column(reader.layout.single["member"])
    reader.log.note(f"The members are told apart by `{column.name}`.")
    if "" in column.texts:
        raise column.make_error("", "names no member. Fill it in, or remove the row.")
    labels = np.array([normalize_member(text) for text in column.texts], object)
    roles = classify_members(labels, reader.log)
    for role in ("observed", "best_guess", "forecast"):
        if role in roles:
            own = {"member": labels[column.codes]} if role == "forecast" else {}
            yield reader.make_piece(role, name, keys | own, quantity, (roles == role)[column.codes])


def _add_open_meteo_window(reader: TableReader, piece: Piece) -> Piece:
    """Give a piece from an Open-Meteo table the window that Open-Meteo defines for it.

    Its rain fell in the step before the stated time, and its daily values cover the day after.
    """
    if not reader.is_open_meteo:
        return piece
    words = piece.name.partition(" (")[0].split("_")
    if daily := next((word for word in words if word in ("sum", "mean", "max", "min")), None):
        return replace(piece, window=WindowSpec(daily, 24, ahead=24))
    times = piece.labels.get("lead", piece.labels.get("valid", np.array([])))
    if words[0] not in ("precipitation", "rain", "showers", "snowfall") or "probability" in words:
        return piece
    steps = np.diff(np.unique(times)) / (HOUR if times.dtype.kind == "M" else 1)
    return replace(piece, window=WindowSpec("sum", float(steps.min()) if steps.size else 1.0))


def find_table_observations(
    table: Table, context: ForecastContext, options: ReaderOptions, log: ReadLog
) -> list[Piece]:
    """Extract from a table the observations that verify the forecasts, as pieces.

    They are in one column, or in a column for each of the forecasts' stations.
    """
    reader = TableReader(table, options, log)
    reader.is_rain = context.quantity.is_rain
    if options.obs_variable or "variable" not in context.dims:
        reader.keep_variable(options.obs_variable, "--obs-variable", context.quantity)
    layout, keys, dates_only = reader.layout, reader.read_further_keys(context.stations), False
    if "lead" in layout.single and "valid" not in layout.times:
        keys |= read_start_and_lead(reader)
    else:
        role = next(role for role in ("valid", "time", "init") if role in layout.times)
        keys["valid"], dates_only = read_times(reader)[role], has_dates_only(reader, role)
    check_unused_times(reader, keys)
    keys |= find_further_dimensions(reader, keys, context.dims)
    return [
        replace(_add_open_meteo_window(reader, piece), dates_only=dates_only)
        for piece in _read_observed_columns(reader, context, keys)
    ]


def _read_observed_columns(
    reader: TableReader, context: ForecastContext, keys: Mapping[str, np.ndarray]
) -> Iterator[Piece]:
    table, layout, options = reader.table, reader.layout, reader.options
    by_station = {
        name: found for name in context.stations if (found := find_name(name, layout.spare))
    }
    if by_station and "location" not in keys and "observed" not in layout.values:
        reader.log.note("The observations have a column for each station.")
        reader.parse_values(dict.fromkeys(by_station.values(), "observed"))
        for label, name in by_station.items():
            yield reader.make_piece("observed", name, keys, Quantity()).with_labels(location=label)
        return
    wanted = None if "variable" in layout.single else options.obs_variable
    named = [] if wanted else layout.values.get("observed") or layout.values.get("forecast", [])
    if len(named) > 1:
        alike = context.find_matches({name: parse_quantity(name) for name in named})
        if len(alike) != 1:
            raise InputError(
                f"{table.source} has several columns that could be `observed`: "
                f"{format_list(named)}. Choose one with --obs-variable NAME."
            )
        named = alike
    name = (
        named[0] if named else choose_value_column(table, layout, wanted, "--obs-variable", context)
    )
    reader.log.note(f"The observations are in `{name}`.")
    reader.parse_values({name: "observed"})
    yield reader.make_piece("observed", name, keys, parse_quantity(name))
    if left := [n for n in layout.spare if n not in (name, *reader.used) and not role_of(n)]:
        reader.log.note(f"These columns of the observations were left out: {format_list(left)}.")
