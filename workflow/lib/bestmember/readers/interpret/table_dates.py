"""Reading a table's columns of dates and clock times into UTC."""

import re
from dataclasses import replace

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column
from bestmember.readers.interpret.dates import detect_date_order, parse_times
from bestmember.readers.interpret.table_rows import TableReader
from bestmember.readers.interpret.time_zones import parse_time_zone
from bestmember.readers.vocabulary import split_name


def read_times(reader: TableReader) -> dict[str, np.ndarray]:
    """Parse a table's time columns into each row's time in UTC, under `init`, `valid` or `time`."""
    columns = {
        role: _join_time_columns(reader, names) for role, names in reader.layout.times.items()
    }
    order = detect_date_order(list(columns.values()), reader.options.date_order, reader.log)
    zones, which = _find_zones(reader)
    times = {}
    for role, column in columns.items():
        each = {zone: parse_times(column, order, zone, reader.log) for zone in set(zones)}
        times[role] = each[zones[0]]
        for index, zone in enumerate(zones[1:], 1):
            times[role] = np.where(which == index, each[zone], times[role])
    return times


def has_dates_only(reader: TableReader, role: str) -> bool:
    """Tell whether a table's column of times for this role gives days with no time of day."""
    texts = _join_time_columns(reader, reader.layout.times[role]).texts
    return not any(re.search(r":|\d[T_]\d|\d{9}|\d ?(Z|UTC)|^\d{5}[.,]\d", text) for text in texts)


def find_heading_zone(reader: TableReader) -> str | None:
    """Return the time zone for a start stated above a table: the rows' zone, if they share one."""
    zones, _ = _find_zones(reader)
    return zones[0] if len(zones) == 1 else None


def _find_zones(reader: TableReader) -> tuple[list[str | None], np.ndarray | None]:
    """Return the time zones that the user or the table gives, and each row's index among them.

    The indices are None if no column gives the zone.
    """
    single = reader.layout.single
    if reader.options.timezone:
        return [reader.options.timezone], None
    if "utc_offset" in single:
        column = reader.table.column(single["utc_offset"])
        return [_format_offset(text, column) for text in column.texts], column.codes
    named = reader.table.column(single["timezone"]) if "timezone" in single else None
    zones = named.texts if named else [reader.table.facts.get("timezone", "")]
    try:
        for zone in filter(None, zones):
            parse_time_zone(zone)
    except InputError:
        reader.log.warn(f"The table's zone {zone!r} is unknown. Give one with --timezone.")
        return [None], None
    return [zone or None for zone in zones], named.codes if named else None


def _format_offset(text: str, column: Column) -> str:
    if not re.fullmatch(r"[+−-]?[0-9]{1,5}(\.0*)?", text) or abs(float(text.lstrip("−"))) > 54000:
        raise column.make_error(text, "is not an offset from UTC in seconds, such as 3600.")
    hours, minutes = divmod(int(float(text.lstrip("+−-"))) // 60, 60)
    return f"UTC{'-' if text[0] in '−-' else '+'}{hours:02}:{minutes:02}"


def _join_time_columns(reader: TableReader, names: list[str]) -> Column:
    if len(names) == 1:
        return reader.table.column(*names)
    in_parts = split_name(names[0])[0] == "year"

    def join_parts(text: str) -> str:
        parts = [part.strip() for part in text.split("\x1f")]
        date, clock = ([*parts, "1"][:3], parts[3:]) if in_parts else (parts[:1], parts[1:])
        if clock and (hour := re.fullmatch(r"(\d\d?)(\d\d)??([Zz]?)", clock[0])):
            hhmm = hour[0].rstrip("Zz")
            clock = [f"{hhmm[:-2]}:{hhmm[-2:]}" if len(hhmm) > 2 else f"{hhmm}:00"]
        return " ".join(["-".join(date), *clock])

    column = reader.table.column(*names, between="\x1f")
    return replace(column, texts=[join_parts(text) for text in column.texts])
