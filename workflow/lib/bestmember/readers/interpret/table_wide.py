"""Finding the value columns of a *wide* table, which has a column for each member or each lead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.interpret.numbered_names import (
    NameSet,
    choose_set,
    expand_patterns,
    find_lead_sets,
    find_member_sets,
    select_listed_members,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, role_of, split_off_unit
from bestmember.util.text import format_list


@dataclass(frozen=True)
class WideColumns:
    """A set of a table's columns that hold one member each, or one lead each.

    Attributes
    ----------
    along
        What tells the columns apart: "member" or "lead".
    names
        The columns, with the member or lead that each holds.
    role
        What the values are: "forecast", "observed" or "best_guess".
    station
        The station that all these columns belong to, if their names give one.
    """

    along: str
    names: NameSet
    role: str = "forecast"
    station: str | None = None


def find_wide_columns(
    table: Table, spare: Sequence[str], roles: set[str], options: ReaderOptions, log: ReadLog
) -> list[WideColumns]:
    """Find the sets of columns that hold a member or a lead each; an empty list for a long table.

    `spare` names the columns that have no role yet, and `roles` are those that other columns play.
    """
    source, patterns = table.source, options.columns.get("members")
    variable = None if "variable" in roles else options.variable
    if "leads" in options.columns:
        return [WideColumns("lead", _select_listed_leads(options.columns["leads"], table))]
    if "member" not in roles:
        names = (
            expand_patterns(patterns, table.names, "--column members", source)
            if patterns
            else spare
        )
        if stations := _find_station_columns(table, names, roles, variable, log):
            return stations
        if patterns:
            return [WideColumns("member", select_listed_members(patterns, table.names, source))]
        if name_set := choose_set(
            _find_all_member_sets(table, spare), variable, table.names, source, log
        ):
            return [WideColumns("member", name_set)]
    if "lead" in roles or options.lead is not None or len(roles & {"init", "valid", "time"}) > 1:
        return []
    beside = ("observed", "best_guess")
    names = [name for name in table.names if name in spare or role_of(name) in beside]
    sets = find_lead_sets(names, bare="member" in roles)
    own = [name_set for name_set in sets if role_of(name_set.stem) not in beside]
    if not (name_set := choose_set(own, variable, table.names, source, log)):
        return []
    return [WideColumns("lead", name_set)] + [
        WideColumns("lead", other, str(role_of(other.stem)))
        for other in sets
        if other not in own and not other.quantity.contradicts(name_set.quantity)
    ]


def _group_repeated_names(table: Table, names: Sequence[str]) -> list[NameSet]:
    sets: dict[str, NameSet] = {}
    for name in names:
        if shared := table.repeats.get(name):
            name_set = sets.setdefault(shared, NameSet(split_off_unit(shared)[0]))
            name_set.labels[name] = str(len(name_set.labels) + 1)
    return list(sets.values())


def _find_all_member_sets(table: Table, names: Sequence[str]) -> list[NameSet]:
    return _group_repeated_names(table, names) + find_member_sets(
        n for n in names if n not in table.repeats
    )


def _find_station_columns(
    table: Table, names: Sequence[str], roles: set[str], variable: str | None, log: ReadLog
) -> list[WideColumns]:
    """Find members by station, as in river forecasts that head each member with its station."""
    sets = {name_set.stem: name_set for name_set in _group_repeated_names(table, names)}
    if "location" in roles or any(role_of(stem) or Quantity.from_name(stem).kind for stem in sets):
        return []
    if variable:
        sets = {name: sets[name]} if (name := find_name(variable, sets)) else {}
    if sets:
        log.guess(
            f"Columns that share a name are the members of a station: {format_list(sets, 5)}."
        )
    return [WideColumns("member", NameSet("", s.labels), station=name) for name, s in sets.items()]


def _select_listed_leads(patterns: str, table: Table) -> NameSet:
    names = expand_patterns(patterns, table.names, "--column leads", table.source)
    sets = find_lead_sets(names, bare=True)
    if len(sets) == 1 and len(sets[0].labels) == len(names):
        return sets[0]
    numbers = {name: re.findall(r"[0-9]{1,6}", split_off_unit(name)[0])[-1:] for name in names}
    if len({number for found in numbers.values() for number in found}) < len(names):
        raise InputError(
            f"--column leads={patterns} needs columns whose names end in their leads, as day1 and "
            f"day2 do. It names {format_list(names)}."
        )
    return NameSet("", {name: found[0] for name, found in numbers.items()})
