"""Which values of a long, wide or verif table are forecasts, and which observations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.interpret.forecast_context import ForecastContext
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.labels import member_label
from bestmember.readers.interpret.members import roles_of_members
from bestmember.readers.interpret.one_quantity import companion
from bestmember.readers.interpret.side_by_side import member_sets
from bestmember.readers.interpret.table_columns import quantity_in, value_column
from bestmember.readers.interpret.table_dates import has_dates_only, read_times
from bestmember.readers.interpret.table_dimensions import further_dimensions
from bestmember.readers.interpret.table_rows import Rows
from bestmember.readers.interpret.table_spreads import wide_columns
from bestmember.readers.interpret.table_times import Keys, start_and_lead, times_by_column
from bestmember.readers.interpret.valid_times import HOUR
from bestmember.readers.interpret.window import Window
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import ROLE_WORDS, find_name, role_of
from bestmember.util.text import format_list


def forecasts_in_table(table: Table, options: ReaderOptions, account: ReadLog) -> list[Piece]:
    """The forecasts in a table, with any observations and best guess beside them."""
    rows = Rows(table, options, account)
    rows.keep_variable(options.variable, "--variable")
    rows.keep_samples()
    table, layout = rows.table, rows.layout
    for role, name in options.columns.items():
        if role in ("init", "lead", "member", "forecast") and not find_name(name, table.names):
            raise InputError(
                f"{table.source} has no column `{name}`. It has {format_list(table.names, 20)}."
            )
    roles = {*layout.single, *layout.times}
    layout.spreads = wide_columns(table, layout.spare, roles, options, account)
    wide = {name for columns in layout.spreads for name in columns.spread.labels}
    layout.spare = [name for name in layout.spare if name not in wide]
    by_lead = layout.spreads and layout.spreads[0].along == "lead"
    pieces = list(_lead_columns(rows) if by_lead else _member_columns(rows))
    values = {name for names in layout.values.values() for name in names}
    used = {piece.name for piece in pieces}
    if left := [n for n in table.names if n not in used and (n in layout.spare or n in values)]:
        tell = account.note if options.variable else account.guess
        tell(f"These columns were left out: {format_list(left)}.")
    return [_with_window(rows, piece) for piece in pieces]


def _lead_columns(rows: Rows) -> Iterator[Piece]:
    keys, spreads = rows.further_keys(), rows.layout.spreads
    rows.parse([name for columns in spreads for name in columns.spread.labels])
    for columns in spreads:
        times = dict(times_by_column(rows, columns.spread))
        if columns is spreads[0]:
            keys |= further_dimensions(rows, keys | next(iter(times.values())))
        for name, when in times.items():
            if columns.role == "forecast":
                yield from _members_in(rows, name, keys | when, columns.spread.quantity)
            else:
                yield rows.piece(columns.role, name, keys | when, columns.spread.quantity)


def _member_columns(rows: Rows) -> Iterator[Piece]:
    layout, options, account = rows.layout, rows.options, rows.account
    keys = rows.further_keys() | start_and_lead(rows)
    keys |= further_dimensions(rows, keys)
    members = {
        name: {"member": member_label(label)} | ({"location": c.station} if c.station else {})
        for c in layout.spreads
        for name, label in c.spread.labels.items()
    }
    if members:
        account.note(f"Each of the columns {format_list(members, 4)} is a member.")
        stem = layout.spreads[0].spread.stem
        name, quantity = "", layout.spreads[0].spread.quantity
        subject = quantity_in(stem) if options.variable else quantity
    else:
        name = _forecast_column(rows)
        subject = quantity = quantity_in(name)
        account.note(f"The forecasts are in `{name}`.")
    beside = _companions(rows, subject if subject.name else rows.variable, {name, *members})
    if control := beside.pop("control", None):
        members = {control: {"member": "control"}} | members
    rows.parse([*filter(None, [name]), *members, *beside.values()])
    for role, other in beside.items():
        account.note(f"`{other}` is {ROLE_WORDS[role]}.")
        yield rows.piece(role, other, keys, quantity_in(other))
    for other, labels in members.items():
        yield rows.piece("forecast", other, keys, quantity).labelled(**labels)
    if name:
        yield from _members_in(rows, name, keys, quantity)


def _forecast_column(rows: Rows) -> str:
    table, layout, variable = rows.table, rows.layout, rows.options.variable
    wanted = None if "variable" in layout.single else variable
    named = layout.values.get("forecast", [])
    if wanted:
        named = [] if find_name(wanted, table.names) else [name for name in named if wanted in name]
    if len(named) > 1:
        raise InputError(
            f"{table.source} has several columns that could be `forecast`: {format_list(named)}. "
            "Choose one with --column forecast=NAME."
        )
    return named[0] if named else value_column(table, layout, wanted, "--variable")


def _companions(rows: Rows, subject: Quantity, taken: set[str]) -> dict[str, str]:
    """The observation, best guess and control that belong to the forecasts' columns."""
    table, layout, options = rows.table, rows.layout, rows.options
    candidates = dict(layout.values)
    if options.obs_variable and (found := find_name(options.obs_variable, table.names)):
        candidates["observed"] = [found]
    if layout.spreads:
        candidates.setdefault("best_guess", candidates.get("forecast", []))
    spare = [name for name in layout.spare if name not in taken]
    others = [*map(quantity_in, [*spare, *(spread.stem for spread in member_sets(spare))])]
    found_by_role = {}
    for role in ROLE_WORDS:
        names = {name: quantity_in(name) for name in candidates.get(role, ()) if name not in taken}
        if name := companion(role, names, subject, others, table.source, options, rows.account):
            found_by_role[role] = name
    return found_by_role


def _members_in(rows: Rows, name: str, keys: Keys, quantity: Quantity) -> Iterator[Piece]:
    """Rows by member, apart from those whose `member` is really something else."""
    if "member" not in rows.layout.single:
        yield rows.piece("forecast", name, keys, quantity)
        return
    column = rows.table.column(rows.layout.single["member"])
    rows.account.note(f"The members are told apart by `{column.name}`.")
    if "" in column.texts:
        raise column.refuse("", "names no member. Fill it in, or remove the row.")
    labels = np.array([member_label(text) for text in column.texts], object)
    roles = roles_of_members(labels, rows.account)
    for role in ("observed", "best_guess", "forecast"):
        if role in roles:
            own = {"member": labels[column.codes]} if role == "forecast" else {}
            yield rows.piece(role, name, keys | own, quantity, (roles == role)[column.codes])


def _with_window(rows: Rows, piece: Piece) -> Piece:
    """Open-Meteo's rain fell in the step before its time, and its daily values in the day after."""
    if not rows.is_open_meteo:
        return piece
    words = piece.name.partition(" (")[0].split("_")
    if daily := next((word for word in words if word in ("sum", "mean", "max", "min")), None):
        return replace(piece, window=Window(daily, 24, ahead=24))
    times = piece.labels.get("lead", piece.labels.get("valid", np.array([])))
    if words[0] not in ("precipitation", "rain", "showers", "snowfall") or "probability" in words:
        return piece
    steps = np.diff(np.unique(times)) / (HOUR if times.dtype.kind == "M" else 1)
    return replace(piece, window=Window("sum", float(steps.min()) if steps.size else 1.0))


def observations_in_table(
    table: Table, subject: ForecastContext, options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    """Observations of the subject: one column, or one for each of its stations."""
    options = replace(options, timezone=options.obs_timezone or options.timezone, init=None)
    rows = Rows(table, options, account)
    if options.obs_variable or "variable" not in subject.dims:
        rows.keep_variable(options.obs_variable, "--obs-variable", subject.quantity)
    layout, keys, dates_only = rows.layout, rows.further_keys(), False
    if "lead" in layout.single and "valid" not in layout.times:
        keys |= start_and_lead(rows)
    else:
        role = next(role for role in ("valid", "time", "init") if role in layout.times)
        keys["valid"], dates_only = read_times(rows)[role], has_dates_only(rows, role)
    keys |= further_dimensions(rows, keys, subject.dims)
    return [
        replace(_with_window(rows, piece), dates_only=dates_only)
        for piece in _observed(rows, subject, keys)
    ]


def _observed(
    rows: Rows, subject: ForecastContext, keys: Mapping[str, np.ndarray]
) -> Iterator[Piece]:
    table, layout, options = rows.table, rows.layout, rows.options
    by_station = {
        name: found for name in subject.stations if (found := find_name(name, layout.spare))
    }
    if by_station and "location" not in keys and "observed" not in layout.values:
        rows.account.note("The observations have a column for each station.")
        rows.parse(list(by_station.values()))
        for label, name in by_station.items():
            yield rows.piece("observed", name, keys, Quantity()).labelled(location=label)
        return
    wanted = None if "variable" in layout.single else options.obs_variable
    named = [] if wanted else layout.values.get("observed") or layout.values.get("forecast", [])
    if len(named) > 1:
        alike = subject.alike({name: quantity_in(name) for name in named})
        if len(alike) != 1:
            raise InputError(
                f"{table.source} has several columns that could be `observed`: "
                f"{format_list(named)}. Choose one with --obs-variable NAME."
            )
        named = alike
    name = named[0] if named else value_column(table, layout, wanted, "--obs-variable", subject)
    rows.account.note(f"The observations are in `{name}`.")
    if left := [n for n in layout.spare if n != name and not role_of(n)]:
        rows.account.note(f"These columns of the observations were left out: {format_list(left)}.")
    rows.parse([name])
    yield rows.piece("observed", name, keys, quantity_in(name))
