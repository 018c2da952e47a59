"""Finding the role of each column of a table."""

import re
from dataclasses import dataclass, field

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.interpret.forecast_context import ForecastContext
from bestmember.readers.interpret.numerals import holds_numbers
from bestmember.readers.interpret.table_wide import WideColumns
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

_MONTH = re.compile(r"\d{4}-\d\d(-01)?")
_CLOCK = re.compile(r"\d\d?(:\d\d){1,2}.*|\d{1,4}[Zz]?")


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
    times = _find_time_columns(table, roles)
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


def _find_time_columns(table: Table, roles: dict[str, list[str]]) -> dict[str, list[str]]:
    """Find the columns of each time, which may be a date and an hour, or year, month and day."""
    keys = {re.sub(r"[\W_]+", "", name.lower()): name for name in table.names}
    times: dict[str, list[str]] = {
        role: list(roles[role]) for role in ("init", "valid", "time") if role in roles
    }
    if not times and {"year", "month"} <= keys.keys():
        return {"time": [keys["year"], keys["month"]]}
    if (
        not times
        and "month" in keys
        and all(map(_MONTH.fullmatch, table.column(keys["month"]).texts))
    ):
        return {"time": [keys["month"]]}
    if {"year", "month", "day"} <= keys.keys() and times.get("time", [""])[0] == keys["day"]:
        date = [keys["year"], keys["month"], keys["day"]]
    else:
        date = []
    hours = {"init": ("inithour", "starthour", "runhour"), "valid": ("validhour",)}
    for role, names in times.items():
        others = [keys[key] for key in hours.get(role, ()) if key in keys]
        if role == "time" or len(times) == 1:
            others += [keys[key] for key in ("hour", "hourutc") if key in keys]
        if role == "time" and date:
            names = names[1:]
        clocks = [
            name
            for name in (*names, *others)
            if [name] != roles.get("lead")
            and all(_CLOCK.fullmatch(text) for text in table.column(name).texts)
        ]
        dates = [name for name in names if name not in clocks]
        if role == "time" and date:
            times[role] = [*date, *clocks[:1]]
        elif dates:
            timed = any(":" in text for text in table.column(dates[0]).texts)
            times[role] = [dates[0], *([] if timed else clocks[:1])]
        else:
            times[role] = names[:1]
    vague = times.get("time", [])
    if is_hindcast_date(times.get("init", [""])[0]) and "lead" in roles and vague:
        # Beside a reforecast's own date, the other is only the day that it was made for.
        clock = [name for name in vague[-1:] if _CLOCK.fullmatch(table.column(name).texts[0])]
        times["init"] = [*times["init"], *clock][:2]
        del times["time"]
        return times
    if len(times) == 2 and len(vague) == 1 and all(
        re.fullmatch(r"\d\d?(:\d\d){1,2}", text) for text in table.column(*vague).texts
    ):  # fmt: skip
        del times["time"]
        times = {role: [names[0], *vague] for role, names in times.items()}
    return times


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
    numeric = [name for name in layout.spare if holds_numbers(table.column(name))]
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
