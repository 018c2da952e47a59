"""The columns of a wide table: one for each member, of one station or several, or for each lead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.interpret.side_by_side import (
    Spread,
    chosen_set,
    lead_sets,
    listed_members,
    matching,
    member_sets,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, role_of, without_unit
from bestmember.util.text import format_list


@dataclass(frozen=True)
class Columns:
    """A spread along `member` or `lead`, what its values are, and of which station if it says."""

    along: str
    spread: Spread
    role: str = "forecast"
    station: str | None = None


def wide_columns(
    table: Table, spare: Sequence[str], roles: set[str], options: ReaderOptions, account: ReadLog
) -> list[Columns]:
    """The sets of columns that hold the values, given the `roles` that other columns play."""
    source, patterns = table.source, options.columns.get("members")
    variable = None if "variable" in roles else options.variable
    if "leads" in options.columns:
        return [Columns("lead", _listed_leads(options.columns["leads"], table))]
    if "member" not in roles:
        names = matching(patterns, table.names, "--column members", source) if patterns else spare
        if stations := _stations(table, names, roles, variable, account):
            return stations
        if patterns:
            return [Columns("member", listed_members(patterns, table.names, source))]
        if spread := chosen_set(_sets(table, spare), variable, table.names, source, account):
            return [Columns("member", spread)]
    if "lead" in roles or options.lead is not None or len(roles & {"init", "valid", "time"}) > 1:
        return []
    beside = ("observed", "best_guess")
    names = [name for name in table.names if name in spare or role_of(name) in beside]
    sets = lead_sets(names, bare="member" in roles)
    own = [spread for spread in sets if role_of(spread.stem) not in beside]
    if not (spread := chosen_set(own, variable, table.names, source, account)):
        return []
    return [Columns("lead", spread)] + [
        Columns("lead", other, str(role_of(other.stem)))
        for other in sets
        if other not in own and not other.quantity.contradicts(spread.quantity)
    ]


def _repeated(table: Table, names: Sequence[str]) -> list[Spread]:
    sets: dict[str, Spread] = {}
    for name in names:
        if shared := table.repeats.get(name):
            spread = sets.setdefault(shared, Spread(without_unit(shared)[0]))
            spread.labels[name] = str(len(spread.labels) + 1)
    return list(sets.values())


def _sets(table: Table, names: Sequence[str]) -> list[Spread]:
    return _repeated(table, names) + member_sets(n for n in names if n not in table.repeats)


def _stations(
    table: Table, names: Sequence[str], roles: set[str], variable: str | None, account: ReadLog
) -> list[Columns]:
    """River forecasts repeat a station's name above each of its members."""
    sets = {spread.stem: spread for spread in _repeated(table, names)}
    if "location" in roles or any(role_of(stem) or Quantity.from_name(stem).kind for stem in sets):
        return []
    if variable:
        sets = {name: sets[name]} if (name := find_name(variable, sets)) else {}
    if sets:
        account.guess(
            f"Columns that share a name are the members of a station: {format_list(sets, 5)}."
        )
    return [Columns("member", Spread("", s.labels), station=name) for name, s in sets.items()]


def _listed_leads(patterns: str, table: Table) -> Spread:
    names = matching(patterns, table.names, "--column leads", table.source)
    sets = lead_sets(names, bare=True)
    if len(sets) == 1 and len(sets[0].labels) == len(names):
        return sets[0]
    numbers = {name: re.findall(r"[0-9]{1,6}", without_unit(name)[0])[-1:] for name in names}
    if len({number for found in numbers.values() for number in found}) < len(names):
        raise InputError(
            f"--column leads={patterns} needs columns whose names end in their leads, as day1 and "
            f"day2 do. It names {format_list(names)}."
        )
    return Spread("", {name: found[0] for name, found in numbers.items()})
