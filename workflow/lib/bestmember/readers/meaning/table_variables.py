"""Which values of a long, wide or verif table are forecasts, and which observations."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bestmember.archive.wording import listed
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.formats.contents import Table
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.meaning.labelled_piece import Piece
from bestmember.readers.meaning.labels import member_label
from bestmember.readers.meaning.subject import Subject
from bestmember.readers.meaning.table_columns import value_column
from bestmember.readers.meaning.table_rows import Rows
from bestmember.readers.meaning.table_times import read_times, start_and_lead
from bestmember.readers.vocabulary import ROLE_WORDS, find_name, role_of, split_name

_SUMMARIES = ("mean", "ensmean", "ensemblemean", "avg", "geavg", "median", "spread", "gespr", "std")


def forecasts_in_table(table: Table, options: ReaderOptions, account: Account) -> list[Piece]:
    """The forecasts in a table, with any observations and best guess beside them."""
    rows = Rows(table, options.variable, options, account)
    table, layout, single = rows.table, rows.layout, rows.layout.single
    for role, name in options.columns.items():
        if role in ("init", "lead", "member", "forecast") and not find_name(name, table.names):
            raise InputError(
                f"{table.source} has no column `{name}`. It has {listed(table.names, 20)}."
            )
    keys = rows.further_keys() | start_and_lead(rows)
    beside = {role: single[role] for role in ("observed", "best_guess") if role in single}
    if options.obs_variable and (found := find_name(options.obs_variable, table.names)):
        beside["observed"] = found
    if layout.members:
        members = dict(layout.members)
        account.note(f"Each of the columns {listed(members.values(), 4)} is a member.")
        if "forecast" in single and single["forecast"] not in members.values():
            beside.setdefault("best_guess", single["forecast"])
    else:
        wanted = None if "variable" in single else options.variable
        name = single.get("forecast", "")
        if not name or (wanted and not (wanted in name and wanted not in table.names)):
            name = value_column(table, layout, wanted, "--variable")
        members = {"0": name}
        account.note(f"The forecasts are in `{name}`.")
    if "control" in single and single["control"] not in members.values():
        members["control"] = single["control"]
    for role, name in beside.items():
        account.note(f"`{name}` is {ROLE_WORDS[role]}.")
    rows.parse([*members.values(), *beside.values()])
    pieces = [rows.piece(role, name, keys) for role, name in beside.items()]
    if "member" in single:
        account.note(f"The members are told apart by `{single['member']}`.")
        pieces += _long_members(rows, members.pop("0"), keys)
    for label, name in members.items():
        piece = rows.piece("forecast", name, keys)
        labels = {**piece.labels, "member": np.array([member_label(label)], object)}
        pieces.append(replace(piece, labels=labels))
    return pieces


def _long_members(rows: Rows, name: str, keys: Mapping[str, np.ndarray]) -> list[Piece]:
    """Rows by member, apart from those whose `member` is really something else."""
    column = rows.table.column(rows.layout.single["member"])
    if "" in column.texts:
        raise column.refuse("", "names no member. Fill it in, or remove the row.")
    labels = np.array([member_label(text) for text in column.texts], object)
    roles = np.array([role_of(label) or "" for label in labels], object)
    summaries = np.array([split_name(label)[0] in _SUMMARIES for label in labels])
    if summaries.any():
        rows.account.note(f"Rows for {listed(labels[summaries])} are not members, and were left.")
    pieces, ordinary = [], ~summaries
    for role in ("observed", "best_guess"):
        if (chosen := roles == role).any():
            rows.account.note(
                f"Rows whose member is {listed(labels[chosen])} are {ROLE_WORDS[role]}."
            )
            pieces.append(rows.piece(role, name, keys, chosen[column.codes]))
            ordinary &= ~chosen
    if ordinary.any():
        keys = {**keys, "member": labels[column.codes]}
        pieces.append(rows.piece("forecast", name, keys, ordinary[column.codes]))
    return pieces


def observations_in_table(
    table: Table, subject: Subject, options: ReaderOptions, account: Account
) -> list[Piece]:
    """Observations of the subject: one column, or one for each of its stations."""
    options = replace(options, timezone=options.obs_timezone or options.timezone)
    rows = Rows(table, options.obs_variable or options.variable, options, account)
    table, layout, single = rows.table, rows.layout, rows.layout.single
    keys = rows.further_keys()
    if "lead" in single and "valid" not in layout.times:
        keys |= start_and_lead(rows)
    else:
        times = read_times(rows)
        keys["valid"] = next(times[role] for role in ("valid", "time", "init") if role in times)
    by_station = {
        name: found for name in subject.stations if (found := find_name(name, table.names))
    }
    if by_station and "location" not in keys and "observed" not in single:
        account.note("The observations have a column for each station.")
        rows.parse(list(by_station.values()))
        pieces = {label: rows.piece("observed", name, keys) for label, name in by_station.items()}
        return [
            replace(piece, labels={**piece.labels, "location": np.array([label], object)})
            for label, piece in pieces.items()
        ]
    wanted = None if "variable" in single else options.obs_variable
    name = None if wanted else single.get("observed") or single.get("forecast")
    name = name or value_column(table, layout, wanted, "--obs-variable", [subject.name])
    account.note(f"The observations are in `{name}`.")
    rows.parse([name])
    return [rows.piece("observed", name, keys)]
