"""Which column of a table is which."""

import fnmatch
import re
from collections.abc import Sequence
from dataclasses import dataclass

from bestmember.archive.wording import listed
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.meaning.numerals import holds_numbers
from bestmember.readers.vocabulary import (
    assign_roles,
    find_name,
    role_of,
    same_quantity,
    split_name,
)

# In order of trust: verif writes members as e0, e1, ... beside probabilities p0, p5, ...
_MEMBER_PREFIXES = ("e", "member", "ensemblemember", "ensemble", "ens", "mem", "m", "gep", "pf")
_OTHER_PREFIXES = ("lead", "step", "day", "d", "h", "hour", "q", "quantile", "obs", "unnamed")
_CLOCK = re.compile(r"\d\d?(:\d\d){1,2}.*|\d{1,4}[Zz]?")


@dataclass
class ColumnRoles:
    """The column of each role, the columns that make up each time, and wide members' columns."""

    single: dict[str, str]
    times: dict[str, list[str]]
    members: dict[str, str]
    spare: list[str]


def sort_columns(table: Table, options: ReaderOptions) -> ColumnRoles:
    """Sort the columns by their names. Those that are left over and hold numbers are `spare`."""
    roles = assign_roles(table.names, options.columns)
    times = _time_columns(table, roles)
    single = {
        role: names[0] for role, names in roles.items() if role not in ("init", "valid", "time")
    }
    single.pop("members", None)
    taken = {*single.values(), *roles.get("location", ())}
    taken.update(name for names in times.values() for name in names)
    for role in ("forecast", "observed", "best_guess"):
        if len(roles.get(role, ())) > 1:
            single[role] = _of_variable(table, roles[role], role, options)
    spare = [name for name in table.names if name not in taken]
    members = {} if "member" in single else _member_columns(table, spare, options)
    return ColumnRoles(
        single, times, members, [name for name in spare if name not in members.values()]
    )


def _of_variable(table: Table, names: list[str], role: str, options: ReaderOptions) -> str:
    wanted = options.obs_variable if role == "observed" else None
    if wanted and (name := find_name(wanted, names)):
        return name
    key = split_name(options.variable or "")[0]
    fitting = [name for name in names if key and key in split_name(name)[0]]
    if len(fitting) != 1:
        raise InputError(
            f"{table.source} has several columns that could be `{role}`: {listed(names)}. "
            f"Choose one with --column {role}=NAME."
        )
    return fitting[0]


def _time_columns(table: Table, roles: dict[str, list[str]]) -> dict[str, list[str]]:
    """Times by role. A time may be spread over a date and an hour, or year, month and day."""
    keys = {re.sub(r"[\W_]+", "", name.lower()): name for name in table.names}
    times: dict[str, list[str]] = {
        role: list(roles[role]) for role in ("init", "valid", "time") if role in roles
    }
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
    if len(times) == 2 and len(vague) == 1 and all(
        re.fullmatch(r"\d\d?(:\d\d){1,2}", text) for text in table.column(*vague).texts
    ):  # fmt: skip
        del times["time"]
        times = {role: [names[0], *vague] for role, names in times.items()}
    return times


def _member_columns(table: Table, spare: list[str], options: ReaderOptions) -> dict[str, str]:
    """The columns of a wide table, by member label."""
    if patterns := options.columns.get("members"):
        return {
            name: name
            for pattern in patterns.split(",")
            for name in table.names
            if fnmatch.fnmatchcase(name.lower(), pattern.strip().lower()) or name == pattern
        }
    if options.variable and find_name(options.variable, table.names):
        return {}
    groups: dict[str, dict[str, str]] = {}
    for name in spare:
        match = re.fullmatch(r"(.*?)([0-9]+)", split_name(name)[0])
        if match and match[1] not in _OTHER_PREFIXES:
            groups.setdefault(match[1], {})[str(int(match[2]))] = name
    # Numbers that do not count up from 0 or 1, such as t500 and t850, are not members.
    groups = {
        prefix: group
        for prefix, group in groups.items()
        if prefix in _MEMBER_PREFIXES or {"1", "2"} <= group.keys() or {"0", "1"} <= group.keys()
    }
    key = split_name(options.variable or "")[0]
    chosen = [prefix for prefix in groups if key and key in prefix]
    if key and not chosen and "variable" not in map(role_of, table.names):
        return {}
    chosen = chosen or [prefix for prefix in _MEMBER_PREFIXES if prefix in groups][:1] or [*groups]
    if len(chosen) > 1:
        raise InputError(
            f"{table.source} has several sets of numbered columns: {listed(chosen)}. "
            "Choose one with --variable NAME or --column 'members=PATTERN*'."
        )
    return groups[chosen[0]] if chosen else {}


def value_column(
    table: Table, layout: ColumnRoles, wanted: str | None, flag: str, like: Sequence[str] = ()
) -> str:
    """The column that holds the values, when no column is plainly called so."""
    if wanted and (name := find_name(wanted, table.names)):
        return name
    numeric = [name for name in layout.spare if holds_numbers(table.column(name))]
    alike = [name for name in numeric if any(same_quantity(name, other) for other in like)]
    if not wanted and len(alike or numeric) == 1:
        return (alike or numeric)[0]
    if wanted or not numeric:
        raise InputError(
            f"{table.source} has no column {f'`{wanted}`' if wanted else 'of values'}. "
            f"Its columns are {listed(table.names, 20)}. Name one with {flag} NAME."
        )
    wide = flag == "--variable" and "member" not in layout.single
    raise InputError(
        f"{table.source} has several columns of values: {listed(numeric)}. Choose one with "
        f"{flag} NAME{', or list the members with --column members=A,B,C' if wide else ''}."
    )
