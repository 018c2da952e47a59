"""Tables of text: CSV in its many dialects, and columns that spaces separate."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.formats.contents import EmptyFile, Format, Table
from bestmember.readers.formats.decoding import read_text
from bestmember.readers.formats.margins import without_margins
from bestmember.readers.formats.preamble import chosen_section, with_facts
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, names_a_time, role_of
from bestmember.util.text import format_list

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_HEAD_LINES = 1200
# A block with no other names only describes the table below it.
_OF_A_RUN = ("init", "location", "latitude", "longitude", "elevation", "timezone", "units")
_LONGEST_LINE, _MOST_COLUMNS = 1_000_000, 20_000


def _read(path: Path, options: ReaderOptions, account: ReadLog) -> Table:
    return table_in(read_text(path, options.encoding, account), path, options, account)


def table_in(
    text: str, path: Path, options: ReaderOptions, account: ReadLog, separator: str | None = None
) -> Table:
    """The table in a file's text. The `separator` is found if it is not known."""
    if not text.strip():
        raise EmptyFile(f"{path} is empty.")
    _check_lines(text, path)
    head = text[: 2 * _LONGEST_LINE].split("\n", _HEAD_LINES)[:_HEAD_LINES]
    found, top = _find_header(head, [separator] if separator else list(_SEPARATORS), options, path)
    if not separator:
        account.note(f"Read a table whose columns are separated by {_SEPARATORS[found]}.")
    above = [_split(line, found) if found != " " else [line.strip()] for line in head[:top]]
    first = sum(len(line) + 1 for line in head[:top])
    header, body, line = _section(text, first, found, options, account)
    del text
    if len(header) > _MOST_COLUMNS:
        raise InputError(f"{path} has more than {_MOST_COLUMNS:,} columns. Give it a row for each.")
    names = _told_apart(header, path)
    cells = _cells(body, found, header, names, line + 1, path)
    if cells.empty:
        raise EmptyFile(f"{path} has a header but no rows.")
    repeats = {new: old for new, old in zip(names, header, strict=True) if new != old}
    table = Table(str(path), cells, found, head[:top], repeats=repeats)
    return with_facts(without_margins(table, account), above, account)


def _check_lines(text: str, path: Path) -> None:
    at = 0
    while len(text) - at > _LONGEST_LINE:
        end = text.rfind("\n", at, at + _LONGEST_LINE + 1)
        if end < 0:
            line = text.count("\n", 0, at) + 1
            raise InputError(
                f"{path}, line {line}, is longer than {_LONGEST_LINE:,} characters, "
                "so this is not a table. Check that each row ends its line."
            )
        at = end + 1


def _section(
    text: str, first: int, separator: str, options: ReaderOptions, account: ReadLog
) -> tuple[list[str], str, int]:
    """The header, rows and first line of a table. After a blank line, another may begin."""

    def header_at(start: int) -> list[str]:
        end = text.find("\n", start)
        return _split(text[start : end if end >= 0 else None].lstrip("#"), separator)

    starts, headers = [first], [header_at(first)]
    for gap in re.compile(r'\n[,;|\t ]*\n(?="?[^\W\d])').finditer(text, first):
        cells = header_at(gap.end())
        if cells not in headers and _is_header(cells, options) and len(headers) < 10:
            starts.append(gap.end())
            headers.append(cells)
    index = chosen_section(headers, options, account)
    start, end = starts[index], [*starts, len(text)][index + 1]
    return headers[index], text[start:end].partition("\n")[2], text.count("\n", 0, start) + 1


def _is_header(cells: list[str], options: ReaderOptions) -> bool:
    dated = any(re.match(r"\d+[-/.]\d+[-/.]\d|\d{8}", cell) for cell in cells)
    has_values = any(cell and role_of(cell) not in _OF_A_RUN for cell in cells)
    # Open-Meteo's `52.5,13.4,38.0,0,GMT,GMT` has a word that may also head a column of times.
    placed = all(re.fullmatch(r"[-+−]?[\d.,]+", cell) for cell in cells[:2])
    return (
        len(cells) > 1
        and has_values
        and not (dated or placed)
        and names_a_time(cells, options.columns)
    )


def _told_apart(header: list[str], path: Path) -> list[str]:
    """Columns that share a name, as a river's members do, are numbered."""
    counts, seen, names = Counter(header), Counter[str](), []
    for name in header:
        if name and counts[name] > 1:
            if role_of(name) not in (None, "forecast", "member"):
                raise InputError(
                    f"{path} has {counts[name]} columns called `{name}`. Rename all but one."
                )
            seen[name] += 1
            name = f"{name} #{seen[name]}"
        names.append(name)
    if len(set(names) - {""}) < sum(map(bool, names)):
        raise InputError(f"{path} has columns that share a name. Rename all but one.")
    return names


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = _join_times(line).replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _join_times(text: str) -> str:
    """Keep a date and its time of day in one cell of a table that spaces separate."""
    return re.sub(r"(\d[-/.]\d{1,2}[-/.]\d{1,4}) (?=\d\d?:\d\d)", r"\1T", text)


def _find_header(
    head: list[str], separators: list[str], options: ReaderOptions, path: Path
) -> tuple[str, int]:
    """The separator and line that give a time, and most known names, above rows as wide."""
    chosen = [*options.columns.values(), options.variable, options.obs_variable]
    written = [index for index, line in enumerate(head) if line.strip()]
    best, best_score = None, (0, -1, 0)
    for separator in separators:
        if separator != " " and not any(separator in line for line in head):
            continue
        last = [len(_split(head[index], separator)) for index in written[-9:]]
        width = Counter(size for size in reversed(last) if size > 1).most_common(1)
        for index in written if width else ():
            if best and best_score[0] and index > best[1] + 20:
                break
            cells = _split(head[index].lstrip("#"), separator)
            # Any sentence splits at spaces, so there the width has to fit.
            if len(cells) < 2 or (separator == " " and width[0][0] - len(cells) not in (0, 1)):
                continue
            names = cells[: 2000 if index < 20 else 100]
            known = len({role_of(cell) for cell in names} - {None})
            known += sum(bool(name and find_name(name, names)) for name in chosen)
            fits = int(abs(len(cells) - width[0][0]) <= 1)
            score = (int(_is_header(names, options)), known, fits)
            if score > best_score:
                best, best_score = (separator, index), score
    if best is None or all(re.match(r"\W*\d", cell) for cell in _split(head[best[1]], best[0])[:2]):
        raise InputError(
            f"{path} is not NetCDF, GRIB or a table with a header. A table needs a line of names, "
            "such as init,lead,member,forecast, with as many cells as its rows have."
        )
    return best


def _cells(
    body: str, separator: str, header: list[str], names: list[str], first: int, path: Path
) -> pd.DataFrame:
    def blank_comment(match: re.Match[str]) -> str:
        # A station may be called #1, so a full row with numbers in it is no comment.
        cells = _split(match[0], separator)
        return match[0] if len(cells) == len(header) and re.search(r"\d", cells[-1]) else ""

    if "#" in body:
        body = re.sub(r"(?m)^#.*$", blank_comment, body)
    if f"\n{separator * len(header)}" in body:
        # A spreadsheet pads empty rows to the width of a wider block above the table.
        body = re.sub(rf"(?m)^{re.escape(separator)}+$", "", body)
    if separator == " ":
        body = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", _join_times(body)))
    # One spare column shows rows that are too long; the padding row fixes the width.
    width = len(header) + 1
    lines = body.count("\n")
    if width * lines > 50 * len(body) + 10**7 or lines > len(body) / 4 + 10**5:
        raise InputError(
            f"Most lines of {path} have far fewer cells than its header's {width - 1}."
        )
    try:
        cells = pd.read_csv(
            io.BytesIO((separator.join("x" * width) + "\n" + body).encode()),
            sep=separator,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).iloc[1:]
    except pd.errors.ParserError as error:
        line = re.search(r"in line (\d+)", str(error))
        if line:
            raise _too_long(path, int(line[1]) + first - 2, header) from error
        raise InputError(f"{path} has a quotation mark that is never closed.") from error
    cells.index += first - 1
    text = cells.to_numpy()
    filled = text != ""
    keep = filled.any(axis=1)
    if filled[:, -1].any():
        numbered = all(cell.isdigit() for cell in text[keep, 0])
        if not (numbered and filled[keep, -1].all() and separator == " "):
            raise _too_long(path, cells.index[filled[:, -1].argmax()], header)
        # R writes row numbers with no name above them.
        header, names = ["", *header], ["", *names]
    if separator == " ":
        # With no mark for an empty cell, the cells after it would slide into the wrong columns.
        for line in cells.index[keep & filled[:, 1] & ~filled[:, len(header) - 1]][:1]:
            raise InputError(
                f"{path}, line {line}, has fewer cells than the header's {len(header)}. "
                "Write NA for each missing value."
            )
    columns = [index for index, name in enumerate(header) if name]
    # Files joined end to end repeat their header.
    keep &= ~np.all([text[:, index] == header[index] for index in columns], axis=0)
    return pd.DataFrame(
        text[keep][:, columns], cells.index[keep], [names[i] for i in columns], dtype=object
    )


def _too_long(path: Path, line: int, header: list[str]) -> InputError:
    return InputError(
        f"{path}, line {line}, has more cells than the header's {len(header)} "
        f"({format_list(header)}). A name or number that holds the separator needs quotation marks."
    )


FORMAT = Format((".csv", ".tsv", ".txt"), lambda start: True, _read, reads_packed=True)
