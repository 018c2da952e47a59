"""Reading what stands above a table's header: facts about all its rows, and other tables."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Table
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import role_of, split_name
from bestmember.util.text import format_list

_PLACE_ROLES = ("latitude", "longitude", "elevation", "utc_offset")
_MISSING = re.compile(r"missing(data)?(value|code|flag|indicator)|nodata(value)?|fillvalue")


def apply_preamble(table: Table, above: Sequence[list[str]], log: ReadLog) -> Table:
    """Return the table with what the lines above its header say about it.

    `above` holds the cells of those lines: pairs such as `station: Oslo`, or a small table of
    places. Positions and offsets from UTC become columns. The rest fills the table's `heading` and
    `missing`.
    """
    lines = [_strip_padding(cells) for cells in above if any(cells)]
    facts: dict[str, str] = {}
    for index, cells in enumerate(lines):
        if len(
            {role_of(cell) for cell in cells} & {*_PLACE_ROLES, "location", "init"}
        ) > 1 and not (any(re.fullmatch(r"[-+\d.,:/ T]+", cell) for cell in cells)):
            rows = takewhile(_is_a_place, lines[index + 1 :])
            places = [dict(zip(cells, row, strict=False)) for row in rows]
            if len(places) > 1 or (places and "location_id" in cells):
                table = _add_place_columns(table, places)
            elif places:
                facts |= places[0]
        elif cells:
            paired = len(cells) == 2 and not re.search(r"\D[:=] *\S", cells[0])
            name, *value = cells if paired else re.split("[:=]", ", ".join(cells), maxsplit=1)
            facts |= {name.strip("#:= "): text.strip() for text in value if text.strip()}
    cells, have = table.cells, set(map(role_of, table.names))
    for name, text in facts.items():
        role = role_of(name)
        if (
            role in _PLACE_ROLES
            and role not in have
            and re.fullmatch(r"[-+−]?[\d.,]+ ?°? ?[NSEW]?", text)
        ):
            cells = cells.assign(**{name: pd.Series(text, cells.index, dtype=object)})
            have.add(role)
            log.note(f"`{name}` is {text}, by the lines above the table.")
    codes = [
        text
        for name, text in facts.items()
        if _MISSING.fullmatch(split_name(name)[0])
        and re.fullmatch(r"-?[0-9]{2,9}(\.[0-9]+)?", text)
    ]
    for code in codes:
        log.note(f"{code} means missing, by the lines above the table.")
    return replace(table, cells=cells, heading=facts, missing=tuple(map(float, codes)))


def _is_a_place(row: list[str]) -> bool:
    """Tell whether a row belongs to the table of places, rather than being a title or a header."""
    return len(row) > 1 and not any(split_name(cell)[0] == "time" for cell in row)


def _strip_padding(cells: list[str]) -> list[str]:
    """Drop the empty cells with which a spreadsheet pads a line to the width of the longest."""
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def _add_place_columns(table: Table, places: list[dict[str, str]]) -> Table:
    """Add columns that give each row the position and UTC offset of the place that it names."""
    key = next((name for name in places[0] if role_of(name) == "location"), None)
    if key not in table.names:
        return table
    by_key, column = {place.get(key): place for place in places}, table.column(key)
    if unknown := [text for text in column.texts if text not in by_key]:
        raise column.make_error(unknown[0], "is not among the places above the table.")
    cells, have = table.cells.copy(), set(map(role_of, table.names))
    for name in places[0]:
        if role_of(name) in set(_PLACE_ROLES) - have:
            texts = pd.Series([by_key[text].get(name, "") for text in column.texts], dtype=object)
            cells[name] = pd.Series(texts.to_numpy()[column.codes], cells.index, dtype=object)
    # Open-Meteo numbers the places of each request afresh, so only their positions name them.
    return replace(table, cells=cells.drop(columns=[key] if "utc_offset_seconds" in cells else []))


def choose_section(headers: Sequence[Sequence[str]], options: ReaderOptions, log: ReadLog) -> int:
    """Choose which of a file's several tables to read, such as its hourly or its daily one.

    Returns the index of the header that has the variable which the user named. Raises `InputError`
    if that does not single out one table.
    """
    if len(headers) == 1:
        return 0
    wanted = split_name(options.obs_variable or options.variable or "")[0]
    keys = [[split_name(name)[0] for name in header] for header in headers]
    fitting = [i for i, names in enumerate(keys) if wanted in names] or [
        i for i, names in enumerate(keys) if any(name.startswith(wanted) for name in names)
    ]
    names = [
        format_list((name for name in header if name and not role_of(name)), 2)
        for header in headers
    ]
    if not wanted or len(fitting) != 1:
        raise InputError(
            f"The file holds {len(headers)} tables, of {' and of '.join(names[:4])}. "
            "Choose one by naming its values with --variable NAME, or save each on its own."
        )
    others = "; ".join(name for index, name in enumerate(names[:5]) if index != fitting[0])
    log.note(f"The file's other tables were left out: {others}.")
    return fitting[0]
