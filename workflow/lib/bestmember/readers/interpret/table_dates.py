"""A table's columns of dates and clock times, in UTC."""

import re
from dataclasses import replace

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import date_order, parse_times
from bestmember.readers.interpret.table_rows import Rows
from bestmember.readers.interpret.time_zones import time_zone
from bestmember.readers.vocabulary import split_name


def read_times(rows: Rows) -> dict[str, np.ndarray]:
    """Each row's times, by role."""
    columns = {role: _time_column(rows, names) for role, names in rows.layout.times.items()}
    order = date_order(list(columns.values()), rows.options.date_order, rows.account)
    zones, which = _zones(rows)
    times = {}
    for role, column in columns.items():
        each = {zone: parse_times(column, order, zone, rows.account) for zone in set(zones)}
        times[role] = each[zones[0]]
        for index, zone in enumerate(zones[1:], 1):
            times[role] = np.where(which == index, each[zone], times[role])
    return times


def has_dates_only(rows: Rows, role: str) -> bool:
    """Whether a time is a day, with no time of day."""
    texts = _time_column(rows, rows.layout.times[role]).texts
    return not any(re.search(r":|\d[T_]\d|\d{9}|\d ?(Z|UTC)|^\d{5}[.,]\d", text) for text in texts)


def zone_of_heading(rows: Rows) -> str | None:
    """A start above the table is in the zone of the times below it, if they have only one."""
    zones, _ = _zones(rows)
    return zones[0] if len(zones) == 1 else None


def _zones(rows: Rows) -> tuple[list[str | None], np.ndarray | None]:
    """The zones that the user or the table gives, and each row's."""
    single = rows.layout.single
    if rows.options.timezone:
        return [rows.options.timezone], None
    if "utc_offset" in single:
        column = rows.table.column(single["utc_offset"])
        return [_offset_zone(text, column) for text in column.texts], column.codes
    named = rows.table.column(single["timezone"]) if "timezone" in single else None
    zones = named.texts if named else [rows.table.facts.get("timezone", "")]
    try:
        for zone in filter(None, zones):
            time_zone(zone)
    except InputError:
        rows.account.doubt(f"The table's zone {zone!r} is unknown. Give one with --timezone.")
        return [None], None
    return [zone or None for zone in zones], named.codes if named else None


def _offset_zone(text: str, column: Column) -> str:
    if not re.fullmatch(r"[+−-]?[0-9]{1,5}(\.0*)?", text) or abs(float(text.lstrip("−"))) > 54000:
        raise column.refuse(text, "is not an offset from UTC in seconds, such as 3600.")
    hours, minutes = divmod(int(float(text.lstrip("+−-"))) // 60, 60)
    return f"UTC{'-' if text[0] in '−-' else '+'}{hours:02}:{minutes:02}"


def _time_column(rows: Rows, names: list[str]) -> Column:
    if len(names) == 1:
        return rows.table.column(*names)
    in_parts = split_name(names[0])[0] == "year"

    def joined(text: str) -> str:
        parts = [part.strip() for part in text.split("\x1f")]
        date, clock = ([*parts, "1"][:3], parts[3:]) if in_parts else (parts[:1], parts[1:])
        if clock and (hour := re.fullmatch(r"(\d\d?)(\d\d)??([Zz]?)", clock[0])):
            hhmm = hour[0].rstrip("Zz")
            clock = [f"{hhmm[:-2]}:{hhmm[-2:]}" if len(hhmm) > 2 else f"{hhmm}:00"]
        return " ".join(["-".join(date), *clock])

    column = rows.table.column(*names, between="\x1f")
    return replace(column, texts=[joined(text) for text in column.texts])
