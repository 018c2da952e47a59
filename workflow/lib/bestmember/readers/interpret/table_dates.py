"""Reading a table's columns of dates and clock times into UTC."""

import re
from dataclasses import replace

import numpy as np

from bestmember.readers.clues import find_clue, rank_clues
from bestmember.readers.formats.contents import Column, Table
from bestmember.readers.interpret.dates import detect_date_order, parse_times
from bestmember.readers.interpret.numerals import BLANKS
from bestmember.readers.interpret.stated_facts import find_stated_zone
from bestmember.readers.interpret.table_rows import TableReader
from bestmember.readers.interpret.time_parts import SEPARATOR, has_time_of_day, join_time_parts
from bestmember.readers.interpret.time_zones import ZONE_IN_TEXT, read_stated_zone


def read_times(reader: TableReader) -> dict[str, np.ndarray]:
    """Parse a table's time columns into each row's time in UTC, under `init`, `valid` or `time`."""
    options, log = reader.options, reader.log
    columns = {
        role: join_time_columns(reader.table, names) for role, names in reader.layout.times.items()
    }
    order = detect_date_order(list(columns.values()), options.date_order, log)
    times = {}
    for role, column in columns.items():
        zones = read_zones(reader, role)
        distinct = np.array(zones.texts, object)[zones.codes]
        # Each zone parses only its own rows, since a time may not exist in another's.
        rows = {zone: np.flatnonzero(distinct == zone) for zone in dict.fromkeys(zones.texts)}
        parsed = [
            parse_times(_select_rows(column, at), order, options, log, zone or None)
            for zone, at in rows.items()
        ]
        times[role] = np.empty(len(distinct), parsed[0].dtype)
        for at, values in zip(rows.values(), parsed, strict=True):
            times[role][at] = values
    return times


def _select_rows(column: Column, rows: np.ndarray) -> Column:
    if len(rows) == len(column.codes):
        return column
    used, codes = np.unique(column.codes[rows], return_inverse=True)
    texts = [column.texts[code] for code in used]
    return replace(column, texts=texts, codes=codes, lines=column.lines[rows])


def has_dates_only(reader: TableReader, role: str) -> bool:
    """Tell whether a table's column of times for this role gives days with no time of day."""
    return not has_time_of_day(join_time_columns(reader.table, reader.layout.times[role]).texts)


def read_zones(reader: TableReader, role: str) -> Column:
    """Read the time zone of each row's `role` time, such as "init" or "valid".

    The zone comes from a column, which is then marked as used, or else from the lines above the
    table. It is empty text where none is stated.
    """
    table, single = reader.table, reader.layout.single
    ranked = [*rank_clues(table.names, "timezone", reader.layout.times[role][0], role)]
    if "timezone" in reader.options.columns and "timezone" in single:
        ranked = [single["timezone"]]
    # An offset is exact even in the hour that the clocks repeat, so it is preferred to a name.
    ranked.sort(key=lambda name: "offset" not in name.lower())
    for name in ranked or [n for n in reader.layout.spare if _holds_zones(table, n)]:
        column = table.column(name)
        texts = ["" if x.lower() in BLANKS else read_stated_zone(name, x) for x in column.texts]
        if any(texts):
            reader.used.add(name)
            return replace(column, texts=texts)
    zone = find_stated_zone(table.heading, table.preamble) or ""
    lines = table.cells.index.to_numpy()
    return Column(table.source, "", [zone], np.zeros(len(lines), int), lines)


def _holds_zones(table: Table, name: str) -> bool:
    """Tell whether a column holds time zones, although its name does not say so."""
    form = ZONE_IN_TEXT.pattern + r"|[+−-]\d\d:\d\d"
    if find_clue(name).kind or not re.fullmatch(form, table.cells[name].iloc[0].strip()):
        return False
    texts = table.column(name).texts
    # WEST and EST may as well be a region and an estimate.
    clear = re.search("(?i)zone|offset", name) or set(texts) - {"WEST", "WET", "EST"}
    return bool(clear) and all(re.fullmatch(form, text) for text in texts)


def join_time_columns(table: Table, names: list[str]) -> Column:
    """Join the columns that together spell a time, such as a date and an hour, into one."""
    if len(names) == 1:
        return table.column(*names)
    return join_time_parts(table.column(*names, between=SEPARATOR), names)
