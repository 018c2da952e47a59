"""When each row of a table was forecast, and for when."""

import re
from dataclasses import replace

import numpy as np

from bestmember.archive.wording import counted, listed, shown
from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.meaning.dates import date_order, parse_times
from bestmember.readers.meaning.leads import parse_leads
from bestmember.readers.meaning.table_rows import Rows
from bestmember.readers.meaning.units import tidy_units
from bestmember.readers.meaning.valid_times import HOUR, later, lead_between, start_in_name
from bestmember.readers.vocabulary import split_name


def read_times(rows: Rows) -> dict[str, np.ndarray]:
    """Each row's times, by role."""
    columns = {role: _time_column(rows, names) for role, names in rows.layout.times.items()}
    order = date_order(list(columns.values()), rows.options.date_order, rows.account)
    zone = rows.options.timezone
    return {role: parse_times(c, order, zone, rows.account) for role, c in columns.items()}


def _time_column(rows: Rows, names: list[str]) -> Column:
    if len(names) == 1:
        return rows.table.column(*names)

    def joined(text: str) -> str:
        parts = [part.strip() for part in text.split("\n")]
        date, clock = (parts[:3], parts[3:]) if len(parts) > 2 else (parts[:1], parts[1:])
        if clock and (hour := re.fullmatch(r"(\d\d?)(\d\d)??([Zz]?)", clock[0])):
            hhmm = hour[0].rstrip("Zz")
            clock = [f"{hhmm[:-2]}:{hhmm[-2:]}" if len(hhmm) > 2 else f"{hhmm}:00"]
        return " ".join(["-".join(date), *clock])

    column = rows.table.column(*names, between="\n")
    return replace(column, texts=[joined(text) for text in column.texts])


def start_and_lead(rows: Rows) -> dict[str, np.ndarray]:
    """Each row's `init` and `lead`, from any two of start, lead and valid time."""
    times, source, lead = read_times(rows), rows.table.source, None
    names = {role: " ".join(names) for role, names in rows.layout.times.items()}
    if name := rows.layout.single.get("lead"):
        units = tidy_units(split_name(name)[1] or rows.table.header_units.get(name))
        units = units or ("hours" if "hour" in name.lower() else None)
        lead = parse_leads(rows.table.column(name), units, rows.options, rows.account)
    elif rows.options.lead is not None and len(times) == 1:
        lead = np.full(len(rows.table.cells), float(rows.options.lead))
    if "time" in times:
        role = "init" if "init" not in times and (name or "valid" in times) else "valid"
        if role not in times:
            times[role], names[role] = times["time"], names["time"]
    for role, words in (("init", "start of the forecast"), ("valid", "valid time")):
        if role in times:
            rows.account.note(f"`{names[role]}` is the {words}.")
    if "init" in times and "valid" in times:
        between = lead_between(times["init"], times["valid"])
        if lead is not None and not np.allclose(between, lead, atol=1 / 60):
            row = np.argmax(np.abs(between - lead))
            raise InputError(
                f"{source}, line {rows.table.cells.index[row]}: the lead is {lead[row]:g} h, "
                f"but the valid time is {between[row]:g} h after the start. "
                "Check --lead-units and the time zones, or remove one of the three columns."
            )
        return {"init": times["init"], "lead": between}
    if lead is not None:
        init = times["init"] if "init" in times else later(times["valid"], -lead)
        return {"init": init, "lead": lead}
    return _one_forecast(rows, times.get("valid"))


def _one_forecast(rows: Rows, valid: np.ndarray | None) -> dict[str, np.ndarray]:
    """The start and leads of a file that gives only valid times."""
    source = rows.table.source
    start = None if valid is None else start_in_name(source, valid)
    if start is not None:
        rows.account.note("Each file is one forecast, started at the time in the file's name.")
    if valid is not None and {"forecast.date", "ensembles"} <= {*map(str.lower, rows.table.names)}:
        valid = _mended_gefs_times(rows, valid)
        if start is None:
            start = valid.min()
            rows.account.note("Each file is one GEFS forecast, started at its first time.")
    if valid is None or start is None:
        raise InputError(
            f"{source} gives no lead; its columns are {listed(rows.table.names)}. Name the "
            "column with --column lead=NAME, or give every row's lead with --lead HOURS."
        )
    init = np.full(len(valid), start)
    return {"init": init, "lead": lead_between(init, valid)}


def _mended_gefs_times(rows: Rows, valid: np.ndarray) -> np.ndarray:
    """GEFS rows run in 6-hour steps, so a stray date between rows 12 hours apart is a misprint."""
    before, here, after = valid[:-2], valid[1:-1], valid[2:]
    stray = (after - before == 12 * HOUR) & (here < before)
    if stray.any():
        first = stray.argmax()
        rows.account.doubt(
            f"{rows.table.source}: {counted(stray.sum(), 'row')} dated {shown(here[first])} out "
            f"of sequence, read as {shown(before[first] + 6 * HOUR)}."
        )
    return np.concatenate([valid[:1], np.where(stray, before + 6 * HOUR, here), valid[1:][-1:]])
