"""Working out the start and the lead of each row of a table."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bestmember.archive.calendars import MONTHS, STANDARD, add_leads
from bestmember.errors import InputError
from bestmember.readers.clues import find_clue, rank_clues
from bestmember.readers.interpret import start_times
from bestmember.readers.interpret.leads import (
    check_first_month,
    convert_leads,
    convert_to_hours,
    find_unit_in_name,
    parse_leads,
)
from bestmember.readers.interpret.numbered_names import NameSet
from bestmember.readers.interpret.numerals import parse_numbers
from bestmember.readers.interpret.table_dates import read_times, read_zones
from bestmember.readers.interpret.table_rows import TableReader
from bestmember.readers.interpret.units import normalize_units
from bestmember.readers.interpret.valid_times import (
    HOUR,
    are_years,
    compute_lead,
    count_months,
    detect_monthly_leads,
    is_reforecast,
    replace_years,
)
from bestmember.readers.vocabulary import role_of
from bestmember.util.text import format_count, format_label, format_list

# For each dimension, every row's label.
Keys = dict[str, np.ndarray]


def _read_times_by_role(reader: TableReader, *, has_leads: bool) -> Keys:
    """Read the table's times, and decide whether a bare `time` is the start or the valid time."""
    times = read_times(reader)
    names = {role: " ".join(names) for role, names in reader.layout.times.items()}
    if "time" in times:
        role = "init" if "init" not in times and (has_leads or "valid" in times) else "valid"
        if role not in times:
            times[role], names[role] = times["time"], names["time"]
    for role, words in (("init", "start of the forecast"), ("valid", "valid time")):
        if role in times:
            reader.log.note(f"`{names[role]}` is the {words}.")
    if "init" in times and "valid" not in times and has_leads:
        times["init"] = _date_reforecasts(reader, times["init"])
    return times


def _date_reforecasts(reader: TableReader, init: np.ndarray) -> np.ndarray:
    """Move the starts to the year in a column `year`, if that shows the rows to be reforecasts."""
    name = reader.layout.single.get("year")
    if name is None or init.dtype.kind != "M":
        return init
    column = reader.table.column(name)
    if not all(re.fullmatch("[0-9]{4}", text) for text in column.texts):
        return init
    years = parse_numbers(column, ".")
    # A year that is never before the start's is that of the valid time, or a water year.
    if not are_years(years) or np.all(replace_years(init, years) >= init):
        return init
    reader.log.guess(f"These are reforecasts, and each starts in the year in `{name}`.")
    return replace_years(init, years)


def read_start_and_lead(reader: TableReader) -> Keys:
    """Work out each row's `init` and `lead`, from any two of start, lead and valid time.

    The user's options, the heading or the file's name may supply what the columns lack. Sets the
    reader's `lead_units`. Raises `InputError` if too little is given, or if the three disagree.
    """
    name, options = reader.layout.single.get("lead"), reader.options
    times, lead = _read_times_by_role(reader, has_leads=bool(name)), None
    both = "init" in times and "valid" in times
    if name:
        units = find_unit_in_name(name) or normalize_units(reader.table.header_units.get(name))
        for key in () if units else rank_clues(reader.facts, "units", name, "lead"):
            if role_of(find_clue(key).owner) == "lead":
                units = normalize_units(reader.facts[key])
                reader.used.add(key)
        # A lead's unit is no guess worth reporting if the times are plain numbers, or if valid
        # times check it.
        dated = next(iter(times.values())).dtype.kind == "M"
        log = reader.log if dated and not both else reader.log.quietly()
        column = reader.table.column(name)
        if dated or units in (None, "hours") or options.lead_units:
            lead, reader.lead_units = parse_leads(column, units, options, log)
        else:
            # Beside starts that are plain numbers, leads stay in their own unit.
            lead, reader.lead_units = parse_leads(column, None, options, log)[0], units
        if both:
            return _reconcile_times(reader, times, lead, bare=not (units or options.lead_units))
    elif options.lead is not None and options.init is None and not both:
        reader.log.used.add("lead")
        lead = np.full(len(reader.table.cells), float(options.lead))
    if lead is None:
        init = times["init"] if both else _infer_single_start(reader, times)
        return _make_time_keys(reader, init, compute_lead(init, times["valid"]))
    init = _derive_start(reader, times, lead)
    check_first_month(name or "", init, reader.log)
    return _make_time_keys(reader, init, lead)


def _derive_start(reader: TableReader, times: Keys, lead: np.ndarray) -> np.ndarray:
    return times["init"] if "init" in times else add_leads(times["valid"], -lead, reader.lead_units)


def _make_time_keys(reader: TableReader, init: np.ndarray, lead: np.ndarray) -> Keys:
    """Return the keys `init` and `lead`, with the leads in months if they step month by month."""
    if reader.lead_units != MONTHS:
        months = detect_monthly_leads(init, lead, STANDARD, reader.options, reader.log)
        if months is not None:
            lead, reader.lead_units = months, MONTHS
    return {"init": init, "lead": lead}


def read_times_by_column(reader: TableReader, name_set: NameSet) -> Iterator[tuple[str, Keys]]:
    """Yield the name of each column that holds one lead, with each row's `init` and `lead` for it.

    Sets the reader's `lead_units`.
    """
    times = _read_times_by_role(reader, has_leads=True)
    numbers = np.array([*map(float, name_set.labels.values())])
    leads, reader.lead_units = convert_leads(
        numbers, "", name_set.units, reader.options, reader.log
    )
    reader.log.guess(
        f"Each of the columns {format_list(name_set.labels, 3)} is a lead: "
        f"{format_list(map(format_label, leads), 3)} {reader.lead_units or 'hours'}."
    )
    for name, each in zip(name_set.labels, leads, strict=True):
        lead = np.full(len(reader.table.cells), each)
        yield name, {"init": _derive_start(reader, times, lead), "lead": lead}


def _reconcile_times(reader: TableReader, times: Keys, lead: np.ndarray, *, bare: bool) -> Keys:
    """Check the leads against the starts and valid times, trying other units if they are `bare`."""
    init, valid = times["init"], times["valid"]
    between, dated = compute_lead(init, valid), init.dtype.kind == "M"
    if dated and reader.lead_units == MONTHS:
        return {"init": init, "lead": count_months(init, valid)}
    candidates = ["hours", "days", "weeks", "minutes", "seconds"] if bare and dated else ["hours"]
    for units in candidates:
        hours = convert_to_hours(lead, units)
        if np.allclose(between, hours, atol=1 / 60):
            if units != "hours":
                reader.log.note(f"The leads are in {units}, as the valid times show.")
            return _make_time_keys(reader, init, between)
        if is_reforecast(init, hours, valid):
            reader.log.guess(
                "These are reforecasts, so each start is its valid time less its lead."
            )
            return {"init": add_leads(valid, -hours), "lead": hours}
    if dated and bare and set(lead - count_months(init, valid)) in ({0}, {1}) and np.ptp(lead):
        reader.log.note("The leads are in months, as the valid times show.")
        reader.lead_units = MONTHS
        return {"init": init, "lead": count_months(init, valid)}
    row = np.argmax(np.abs(between - lead))
    table = reader.table
    raise InputError(
        f"{table.source}, line {table.cells.index[row]}: the lead is {lead[row]:g} h, "
        f"but the valid time is {between[row]:g} h after the start. "
        "Check --lead-units and the time zones, or remove one of the three columns."
    )


def _infer_single_start(reader: TableReader, times: Keys) -> np.ndarray:
    """Work out the one start of a table that gives only valid times, and repeat it for each row."""
    table, log = reader.table, reader.log
    columns = f"its columns are {format_list(table.names)}"
    if "valid" not in times:
        raise InputError(
            f"{table.source} gives no lead; {columns}. Name the column with --column lead=NAME, "
            "or a column for each lead with --column leads=A,B, or give --lead HOURS."
        )
    options = reader.options
    if {"forecast.date", "ensembles"} <= {*map(str.lower, table.names)}:
        times["valid"] = _repair_gefs_times(reader, times["valid"])
        if (
            options.init is None
            and start_times.find_start_in_name(table.source, times["valid"], log.quietly()) is None
        ):
            options = replace(options, init="first")
            log.note("Each file is one GEFS forecast, started at its first time.")
    # A start in the heading is in the rows' zone, if they share one.
    zones = set(read_zones(reader, next(iter(reader.layout.times))).texts)
    heading = {**table.heading, "timezone": zones.pop() if len(zones) == 1 else ""}
    valid = times["valid"]
    start = start_times.infer_start(
        table.source, valid, heading, options, log, single_forecast=reader.is_open_meteo
    )
    if start is None:
        raise InputError(
            f"{table.source} gives no lead and no start; {columns}. If one of them is either, "
            f"name it with --column lead=NAME or --column init=NAME. {start_times.ADVICE}"
        )
    return np.full(len(valid), start)


def _repair_gefs_times(reader: TableReader, valid: np.ndarray) -> np.ndarray:
    """Correct misprinted dates in a GEFS table, whose rows come in steps of 6 hours.

    A date is a misprint if it is before the previous row's, and its two neighbours are 12 hours
    apart.
    """
    if valid.dtype.kind != "M":
        return valid
    before, here, after = valid[:-2], valid[1:-1], valid[2:]
    stray = (after - before == 12 * HOUR) & (here < before)
    if stray.any():
        first = stray.argmax()
        reader.log.warn(
            f"{reader.table.source}: {format_count(stray.sum(), 'row')} dated "
            f"{format_label(here[first])} out of sequence, read as "
            f"{format_label(before[first] + 6 * HOUR)}."
        )
    return np.concatenate([valid[:1], np.where(stray, before + 6 * HOUR, here), valid[1:][-1:]])
