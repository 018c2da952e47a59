"""Finding the role of each column of a table."""

from dataclasses import dataclass, field
from functools import cache

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.clues import find_clue
from bestmember.readers.formats.contents import Table
from bestmember.readers.interpret.forecast_context import ForecastContext
from bestmember.readers.interpret.numerals import holds_numbers, is_numeral
from bestmember.readers.interpret.table_wide import WideColumns
from bestmember.readers.interpret.time_parts import find_time_columns
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.vocabulary import (
    ROLE_WORDS,
    assign_roles,
    find_name,
    is_hindcast_date,
    split_name,
    split_off_unit,
)
from bestmember.util.text import format_list


@dataclass
class ColumnRoles:
    """A table's columns, sorted by the role that they play.

    Attributes
    ----------
    single
        The one column of each role that labels rows, such as `lead`, `member` or `location`.
    times
        For `init`, `valid` and an undecided `time`, the columns that together spell that time, such
        as a date and an hour.
    values
        The candidate columns for `forecast`, `observed`, `best_guess` and `control`.
    spare
        The columns that have no role yet.
    wide
        The sets of columns that hold one member or one lead each.
    """

    single: dict[str, str]
    times: dict[str, list[str]]
    values: dict[str, list[str]]
    spare: list[str]
    wide: list[WideColumns] = field(default_factory=list)


def assign_columns(table: Table, options: ReaderOptions) -> ColumnRoles:
    """Assign a table's columns to roles, by their names and the user's choices."""
    roles = assign_roles(table.names, options.columns)
    # Beside `variable`, ecological forecasts number their members in `parameter`.
    if "member" not in roles and [split_name(n)[0] for n in roles.get("variable", ())][1:] == [
        "parameter"
    ]:
        roles["member"] = [roles["variable"].pop()]
    named = {
        find_name(name, table.names) for name in (options.variable, options.obs_variable) if name
    }
    names = [name for name in table.names if name not in named]
    times = find_time_columns(
        names, cache(lambda name: table.column(name).texts), roles, options.columns
    )
    values = {role: roles[role] for role in ("forecast", *ROLE_WORDS) if role in roles}
    taken = {name for names in (*times.values(), *values.values()) for name in names}
    single = {
        role: names[0]
        for role, names in roles.items()
        if role not in ("init", "valid", "time", "members", "leads", *values)
        and not (role == "year" and names[0] in taken)
    }
    taken.update(single.values(), roles.get("location", ()))
    if is_hindcast_date(times.get("init", [""])[0]):
        taken.update(roles.get("time", ()))
    return ColumnRoles(single, times, values, [name for name in table.names if name not in taken])


def parse_quantity(name: str) -> Quantity:
    """Return the quantity that a column's name stands for, ignoring any unit in the name."""
    return Quantity.from_name(split_off_unit(name)[0])


def choose_value_column(
    table: Table,
    layout: ColumnRoles,
    wanted: str | None,
    flag: str,
    context: ForecastContext | None = None,
) -> str:
    """Choose the column of values in a table where no name, such as `forecast`, marks it.

    That is the column which the user `wanted`, or else the only spare one that holds numbers. For
    observations, `context` narrows the choice to the forecasts' quantity. Raises `InputError`,
    advising `flag`, if there is not exactly one.
    """
    if wanted and (name := find_name(wanted, table.names)):
        return name
    # A station's number or a quality code is no value.
    spare = [name for name in layout.spare if find_clue(name).kind != "location"]
    spare = [name for name in spare if not name.endswith("_cd")]
    numeric = [name for name in spare if holds_numbers(table.column(name))]
    numeric = [name for name in numeric if not find_clue(name).kind] or numeric
    numeric = numeric or [name for name in spare if any(map(is_numeral, table.column(name).texts))]
    alike = (
        context.find_matches({name: parse_quantity(name) for name in numeric}) if context else []
    )
    if not wanted and len(alike or numeric) == 1:
        return (alike or numeric)[0]
    if wanted or not numeric:
        raise InputError(
            f"{table.source} has no column {f'`{wanted}`' if wanted else 'of values'}. "
            f"Its columns are {format_list(table.names, 20)}. Name one with {flag} NAME."
        )
    wide = flag == "--variable" and "member" not in layout.single
    raise InputError(
        f"{table.source} has several columns of values: {format_list(numeric)}. Choose one with "
        f"{flag} NAME{', or list the members with --column members=A,B,C' if wide else ''}."
    )
