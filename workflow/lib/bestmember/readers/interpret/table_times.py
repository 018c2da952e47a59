"""When each row of a table was forecast, and for when."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bestmember.archive.calendars import MONTHS, STANDARD, add_leads
from bestmember.errors import InputError
from bestmember.readers.interpret import run_starts
from bestmember.readers.interpret.leads import bare_leads, in_hours, parse_leads, unit_in_name
from bestmember.readers.interpret.numerals import parse_numbers
from bestmember.readers.interpret.side_by_side import Spread
from bestmember.readers.interpret.table_dates import read_times, zone_of_heading
from bestmember.readers.interpret.table_rows import Rows
from bestmember.readers.interpret.units import tidy_units
from bestmember.readers.interpret.valid_times import (
    HOUR,
    are_years,
    as_months,
    in_years,
    is_reforecast,
    lead_between,
    months_between,
)
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_count, format_label, format_list

Keys = dict[str, np.ndarray]


def _times_by_role(rows: Rows, *, has_leads: bool) -> Keys:
    times = read_times(rows)
    names = {role: " ".join(names) for role, names in rows.layout.times.items()}
    if "time" in times:
        role = "init" if "init" not in times and (has_leads or "valid" in times) else "valid"
        if role not in times:
            times[role], names[role] = times["time"], names["time"]
    for role, words in (("init", "start of the forecast"), ("valid", "valid time")):
        if role in times:
            rows.account.note(f"`{names[role]}` is the {words}.")
    if "init" in times and "valid" not in times and has_leads:
        times["init"] = _true_starts(rows, times["init"])
    return times


def _true_starts(rows: Rows, init: np.ndarray) -> np.ndarray:
    """Reforecasts may be filed under the day they were made for, each with its year."""
    name = rows.layout.single.get("year")
    if name is None or init.dtype.kind != "M":
        return init
    column = rows.table.column(name)
    if not all(re.fullmatch("[0-9]{4}", text) for text in column.texts):
        return init
    years = parse_numbers(column, ".")
    # The year of the valid time, or of the water year, is at most the next one.
    if not are_years(years) or np.all(in_years(init, years) >= init):
        return init
    rows.account.guess(f"These are reforecasts, and each starts in the year in `{name}`.")
    return in_years(init, years)


def start_and_lead(rows: Rows) -> Keys:
    """Each row's `init` and `lead`, from any two of start, lead and valid time."""
    name, options = rows.layout.single.get("lead"), rows.options
    times, lead = _times_by_role(rows, has_leads=bool(name)), None
    both = "init" in times and "valid" in times
    if name:
        units = unit_in_name(name) or tidy_units(rows.table.header_units.get(name))
        # In a model's time, or beside a start and a valid time, no unit is guessed.
        dated = next(iter(times.values())).dtype.kind == "M"
        account = rows.account if dated and not both else ReadLog(quiet=True)
        lead, rows.lead_units = parse_leads(rows.table.column(name), units, options, account)
        if both:
            return _from_all(rows, times, lead, bare=not (units or options.lead_units))
    elif options.lead is not None and options.init is None and not both:
        lead = np.full(len(rows.table.cells), float(options.lead))
    if lead is None:
        init = times["init"] if both else _start_of_run(rows, times)
        return _counted(rows, init, lead_between(init, times["valid"]))
    return _counted(rows, _start(rows, times, lead), lead)


def _start(rows: Rows, times: Keys, lead: np.ndarray) -> np.ndarray:
    return times["init"] if "init" in times else add_leads(times["valid"], -lead, rows.lead_units)


def _counted(rows: Rows, init: np.ndarray, lead: np.ndarray) -> Keys:
    if rows.lead_units != MONTHS:
        months = as_months(init, lead, STANDARD, rows.options, rows.account)
        if months is not None:
            lead, rows.lead_units = months, MONTHS
    return {"init": init, "lead": lead}


def times_by_column(rows: Rows, spread: Spread) -> Iterator[tuple[str, Keys]]:
    """Each row's `init` and `lead` in a table that has a column for each lead."""
    times = _times_by_role(rows, has_leads=True)
    numbers = np.array([*map(float, spread.labels.values())])
    leads, rows.lead_units = bare_leads(numbers, "", spread.units, rows.options, rows.account)
    rows.account.guess(
        f"Each of the columns {format_list(spread.labels, 3)} is a lead: "
        f"{format_list(map(format_label, leads), 3)} {rows.lead_units or 'hours'}."
    )
    for name, each in zip(spread.labels, leads, strict=True):
        lead = np.full(len(rows.table.cells), each)
        yield name, {"init": _start(rows, times, lead), "lead": lead}


def _from_all(rows: Rows, times: Keys, lead: np.ndarray, *, bare: bool) -> Keys:
    init, valid = times["init"], times["valid"]
    between, dated = lead_between(init, valid), init.dtype.kind == "M"
    if dated and rows.lead_units == MONTHS:
        return {"init": init, "lead": months_between(init, valid)}
    for units in ("hours", "days", "weeks", "minutes", "seconds")[: None if bare and dated else 1]:
        hours = in_hours(lead, units)
        if np.allclose(between, hours, atol=1 / 60):
            if units != "hours":
                rows.account.note(f"The leads are in {units}, as the valid times show.")
            return _counted(rows, init, between)
        if is_reforecast(init, hours, valid):
            rows.account.guess(
                "These are reforecasts, so each start is its valid time less its lead."
            )
            return {"init": add_leads(valid, -hours), "lead": hours}
    if dated and bare and set(lead - months_between(init, valid)) in ({0}, {1}) and np.ptp(lead):
        rows.account.note("The leads are in months, as the valid times show.")
        rows.lead_units = MONTHS
        return {"init": init, "lead": months_between(init, valid)}
    row = np.argmax(np.abs(between - lead))
    raise InputError(
        f"{rows.table.source}, line {rows.table.cells.index[row]}: the lead is {lead[row]:g} h, "
        f"but the valid time is {between[row]:g} h after the start. "
        "Check --lead-units and the time zones, or remove one of the three columns."
    )


def _start_of_run(rows: Rows, times: Keys) -> np.ndarray:
    """The start of a file that gives only valid times."""
    table, account = rows.table, rows.account
    columns = f"its columns are {format_list(table.names)}"
    if "valid" not in times:
        raise InputError(
            f"{table.source} gives no lead; {columns}. Name the column with --column lead=NAME, "
            "or a column for each lead with --column leads=A,B, or give --lead HOURS."
        )
    options = rows.options
    if {"forecast.date", "ensembles"} <= {*map(str.lower, table.names)}:
        times["valid"] = _mended_gefs_times(rows, times["valid"])
        if options.init is None and run_starts.start_in_name(table.source, times["valid"]) is None:
            options = replace(options, init="first")
            account.note("Each file is one GEFS forecast, started at its first time.")
    valid, stated = times["valid"], table.facts.get("init")
    if options.init is None:
        options = replace(options, timezone=zone_of_heading(rows))
    start = run_starts.start_of_run(
        table.source, valid, stated, options, account, one_run=rows.is_open_meteo
    )
    if start is None:
        raise InputError(
            f"{table.source} gives no lead and no start; {columns}. If one of them is either, "
            f"name it with --column lead=NAME or --column init=NAME. {run_starts.ADVICE}"
        )
    return np.full(len(valid), start)


def _mended_gefs_times(rows: Rows, valid: np.ndarray) -> np.ndarray:
    """GEFS rows run in 6-hour steps, so a stray date between rows 12 hours apart is a misprint."""
    if valid.dtype.kind != "M":
        return valid
    before, here, after = valid[:-2], valid[1:-1], valid[2:]
    stray = (after - before == 12 * HOUR) & (here < before)
    if stray.any():
        first = stray.argmax()
        rows.account.doubt(
            f"{rows.table.source}: {format_count(stray.sum(), 'row')} dated "
            f"{format_label(here[first])} out of sequence, read as "
            f"{format_label(before[first] + 6 * HOUR)}."
        )
    return np.concatenate([valid[:1], np.where(stray, before + 6 * HOUR, here), valid[1:][-1:]])
