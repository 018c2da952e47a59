"""Reading the JSON that Open-Meteo's APIs return. Their CSV is read as an ordinary table."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.formats.contents import EmptyFile, Format, Table, format_cell
from bestmember.readers.formats.decoding import read_text
from bestmember.readers.formats.preamble import choose_section
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

_SECTIONS = ("hourly", "daily", "minutely_15")
_PLACE_KEYS = ("latitude", "longitude", "elevation", "utc_offset_seconds")


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Table:
    try:
        answer = json.loads(read_text(path, options.encoding, log))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged JSON: {error}.") from error
    if isinstance(answer, dict) and answer.get("error") is True:
        raise InputError(f"{path} holds Open-Meteo's error: {answer.get('reason')!r}. Ask again.")
    places = answer if isinstance(answer, list) else [answer]
    sections = [name for name in _SECTIONS if places and all(_has_section(p, name) for p in places)]
    if not sections:
        raise InputError(
            f"{path} is JSON, but not as Open-Meteo returns it, with lists of one length under "
            "`hourly` or `daily`. Save other JSON as a table."
        )
    headers = [list(places[0][name]) for name in sections]
    section = sections[choose_section(headers, options, log)]
    cells = pd.concat([_tabulate_section(place, section) for place in places]).fillna("")
    if cells.empty:
        raise EmptyFile(f"{path} has a header but no rows.")
    cells.index = np.arange(1, len(cells) + 1)
    units = places[0].get(f"{section}_units")
    units = {name: str(unit) for name, unit in units.items()} if isinstance(units, dict) else {}
    log.note("Read Open-Meteo's JSON.")
    return Table(str(path), cells, ",", [], units)


def _has_section(place: Any, section: str) -> bool:
    columns = place.get(section) if isinstance(place, dict) else None
    return (
        isinstance(columns, dict)
        and "time" in columns
        and all(isinstance(values, list) for values in columns.values())
        and len({len(values) for values in columns.values()}) == 1
    )


def _tabulate_section(place: dict[str, Any], section: str) -> pd.DataFrame:
    columns = {name: [*map(format_cell, values)] for name, values in place[section].items()}
    fixed = {name: format_cell(place[name]) for name in _PLACE_KEYS if name in place}
    fixed.setdefault("utc_offset_seconds", "0")
    rows = len(columns["time"])
    return pd.DataFrame(
        {name: [text] * rows for name, text in fixed.items()} | columns, dtype=object
    )


def _recognises(start: bytes) -> bool:
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    # JSON below a comment or a code fence counts too, so that it is refused as damaged JSON and not
    # misread as a table.
    return bool(re.match(rb'((//|```).*\n)?\s*(\[\s*)?\{\s*["}]', text))


# The format has no suffix, since JSON files in a folder are usually notes on the data.
FORMAT = Format((), _recognises, _read, reads_compressed=True)
