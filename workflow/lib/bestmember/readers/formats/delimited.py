"""Reading tables of text: CSV in its many dialects, and columns separated by spaces."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.formats.contents import EmptyFile, Format, Table
from bestmember.readers.formats.decoding import read_text
from bestmember.readers.formats.preamble import apply_preamble, choose_section
from bestmember.readers.formats.unread import check_not_unread_format
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, has_time_column, role_of
from bestmember.util.text import format_list

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_HEAD_LINES = 1200
# A line whose names all have these roles describes the table below it, and is not its header.
_METADATA_ROLES = ("init", "location", "latitude", "longitude", "elevation", "timezone", "units")
_LONGEST_LINE, _MOST_COLUMNS = 1_000_000, 20_000


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Table:
    check_not_unread_format(path)
    return parse_table(read_text(path, options.encoding, log), path, options, log)


def parse_table(
    text: str, path: Path, options: ReaderOptions, log: ReadLog, separator: str | None = None
) -> Table:
    """Parse a file's text as a table, finding its header and reading the lines above that.

    The separator is detected unless it is given. `path` serves only for messages. Raises
    `EmptyFile` if there are no rows, and `InputError` if the text is not a table.
    """
    if not text.strip():
        raise EmptyFile(f"{path} is empty.")
    _check_line_lengths(text, path)
    head = text[: 2 * _LONGEST_LINE].split("\n", _HEAD_LINES)[:_HEAD_LINES]
    found, top = _find_header(head, [separator] if separator else list(_SEPARATORS), options, path)
    if not separator:
        log.note(f"Read a table whose columns are separated by {_SEPARATORS[found]}.")
    above = [_split_line(line, found) if found != " " else [line.strip()] for line in head[:top]]
    first = sum(len(line) + 1 for line in head[:top])
    header, body, line = _select_section(text, first, found, options, log)
    del text
    if len(header) > _MOST_COLUMNS:
        raise InputError(f"{path} has more than {_MOST_COLUMNS:,} columns. Give it a row for each.")
    names = _number_repeated_names(header, path)
    cells = _parse_cells(body, found, header, names, line + 1, path)
    if cells.empty:
        raise EmptyFile(f"{path} has a header but no rows.")
    repeats = {new: old for new, old in zip(names, header, strict=True) if new != old}
    table = Table(str(path), cells, found, head[:top], repeats=repeats)
    return apply_preamble(_trim_table(table, log), above, log)


def _check_line_lengths(text: str, path: Path) -> None:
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


def _select_section(
    text: str, first: int, separator: str, options: ReaderOptions, log: ReadLog
) -> tuple[list[str], str, int]:
    """Return the header, the body and the header's line number of the table to read.

    The first header begins at character `first`. Further tables may follow, each after a blank
    line.
    """

    def read_header(start: int) -> list[str]:
        end = text.find("\n", start)
        return _split_line(text[start : end if end >= 0 else None].lstrip("#"), separator)

    starts, headers = [first], [read_header(first)]
    for gap in re.compile(r'\n[,;|\t ]*\n(?="?[^\W\d])').finditer(text, first):
        cells = read_header(gap.end())
        if cells not in headers and _is_header(cells, options) and len(headers) < 10:
            starts.append(gap.end())
            headers.append(cells)
    index = choose_section(headers, options, log)
    start, end = starts[index], [*starts, len(text)][index + 1]
    return headers[index], text[start:end].partition("\n")[2], text.count("\n", 0, start) + 1


def _is_header(cells: list[str], options: ReaderOptions) -> bool:
    dated = any(re.match(r"\d+[-/.]\d+[-/.]\d|\d{8}", cell) for cell in cells)
    has_values = any(cell and role_of(cell) not in _METADATA_ROLES for cell in cells)
    # Open-Meteo's `52.5,13.4,38.0,0,GMT,GMT` has a word that may also head a column of times.
    placed = all(re.fullmatch(r"[-+−]?[\d.,]+", cell) for cell in cells[:2])
    return (
        len(cells) > 1
        and has_values
        and not (dated or placed)
        and has_time_column(cells, options.columns)
    )


def _number_repeated_names(header: list[str], path: Path) -> list[str]:
    """Make a header's names distinct by numbering repeated ones, as in `flow #1`, `flow #2`."""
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


def _split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = _join_times(line).replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _join_times(text: str) -> str:
    """Replace the space between a date and its time by `T`, so that they stay in one cell."""
    return re.sub(r"(\d[-/.]\d{1,2}[-/.]\d{1,4}) (?=\d\d?:\d\d)", r"\1T", text)


def _find_header(
    head: list[str], separators: list[str], options: ReaderOptions, path: Path
) -> tuple[str, int]:
    """Find a table's separator, and the index of its header among the file's first lines.

    The best line names a time, then has the most known names, then is as wide as the rows below it.
    """
    chosen = [*options.columns.values(), options.variable, options.obs_variable]
    written = [index for index, line in enumerate(head) if line.strip()]
    best, best_score = None, (0, -1, 0)
    for separator in separators:
        if separator != " " and not any(separator in line for line in head):
            continue
        last = [len(_split_line(head[index], separator)) for index in written[-9:]]
        width = Counter(size for size in reversed(last) if size > 1).most_common(1)
        for index in written if width else ():
            if best and best_score[0] and index > best[1] + 20:
                break
            cells = _split_line(head[index].lstrip("#"), separator)
            # Any sentence splits at spaces, so with that separator the header must be as wide as
            # the rows.
            if len(cells) < 2 or (separator == " " and width[0][0] - len(cells) not in (0, 1)):
                continue
            names = cells[: 2000 if index < 20 else 100]
            known = len({role_of(cell) for cell in names} - {None})
            known += sum(bool(name and find_name(name, names)) for name in chosen)
            fits = int(abs(len(cells) - width[0][0]) <= 1)
            score = (int(_is_header(names, options)), known, fits)
            if score > best_score:
                best, best_score = (separator, index), score
    if best is None or all(
        re.match(r"\W*\d", cell) for cell in _split_line(head[best[1]], best[0])[:2]
    ):
        raise InputError(
            f"{path} is not NetCDF, GRIB or a table with a header. A table needs a line of names, "
            "such as init,lead,member,forecast, with as many cells as its rows have."
        )
    return best


def _parse_cells(
    body: str, separator: str, header: list[str], names: list[str], first: int, path: Path
) -> pd.DataFrame:
    """Parse a table's body into cells of text, indexed by line number counting from `first`.

    `header` has the columns' names as the file gives them, and `names` has them made distinct.
    """

    def blank_comment(match: re.Match[str]) -> str:
        # A station may be called #1, so a full row with numbers in it is no comment.
        cells = _split_line(match[0], separator)
        return match[0] if len(cells) == len(header) and re.search(r"\d", cells[-1]) else ""

    if "#" in body:
        body = re.sub(r"(?m)^#.*$", blank_comment, body)
    if f"\n{separator * len(header)}" in body:
        # A spreadsheet pads empty rows to the width of a wider block above the table.
        body = re.sub(rf"(?m)^{re.escape(separator)}+$", "", body)
    if separator == " ":
        body = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", _join_times(body)))
    # One spare column reveals rows that are too long. A dummy first row makes pandas expect that
    # width.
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
            raise _long_row_error(path, int(line[1]) + first - 2, header) from error
        raise InputError(f"{path} has a quotation mark that is never closed.") from error
    cells.index += first - 1
    text = cells.to_numpy()
    filled = text != ""
    keep = filled.any(axis=1)
    if filled[:, -1].any():
        numbered = all(cell.isdigit() for cell in text[keep, 0])
        if not (numbered and filled[keep, -1].all() and separator == " "):
            raise _long_row_error(path, cells.index[filled[:, -1].argmax()], header)
        # R writes row numbers with no name above them.
        header, names = ["", *header], ["", *names]
    if separator == " ":
        # With no mark for an empty cell, the cells after it would slide into the wrong columns.
        short = cells.index[keep & filled[:, 1] & ~filled[:, len(header) - 1]]
        if len(short):
            raise InputError(
                f"{path}, line {short[0]}, has fewer cells than the header's {len(header)}. "
                "Write NA for each missing value."
            )
    columns = [index for index, name in enumerate(header) if name]
    # Files joined end to end repeat their header.
    keep &= ~np.all([text[:, index] == header[index] for index in columns], axis=0)
    return pd.DataFrame(
        text[keep][:, columns], cells.index[keep], [names[i] for i in columns], dtype=object
    )


def _long_row_error(path: Path, line: int, header: list[str]) -> InputError:
    return InputError(
        f"{path}, line {line}, has more cells than the header's {len(header)} "
        f"({format_list(header)}). A name or number that holds the separator needs quotation marks."
    )


def _trim_table(table: Table, log: ReadLog) -> Table:
    """Remove what is not data: a row of units below the header, and remarks below the last row.

    A column of stations, members, variables or valid times is removed too if it is entirely empty.
    """
    cells, source = table.cells, table.source
    text = cells.to_numpy()
    first, last, header_units = 0, len(text), {}
    if all(re.fullmatch(r"[0-9]*[sdn]", cell) for cell in text[0]):
        first = 1
        log.note("The line below the header gives the columns' widths, as in the USGS's files.")
    # Every row of data has a time in it, while no unit holds two digits in a row or a bare 0.
    elif last > 1 and not any(re.search(r"\d\d|\d[.,/]\d|^\W*[02-9]", cell) for cell in text[0]):
        units = (cell.strip("[]() ") for cell in text[0])
        header_units, first = dict(zip(cells.columns, units, strict=True)), 1
        log.note("The line below the header gives units.")
    while last > first and _is_remark(text[last - 1]):
        last -= 1
        log.warn(f"{source}: line {cells.index[last]} is not data, and was left.")
    if first == last:
        raise EmptyFile(f"{source} has a header but no rows.")
    unused = [
        name
        for name, column in zip(cells.columns, text[first:last].T, strict=True)
        if role_of(name) in ("location", "member", "variable", "valid") and not any(column)
    ]
    cells = cells.iloc[first:last].drop(columns=unused)
    return replace(table, cells=cells, header_units=header_units)


def _is_remark(row: np.ndarray) -> bool:
    first = row[0].strip().lower()
    total = first.rstrip(":") in ("total", "sum", "mean", "average") and not all(row)
    return total or (bool(re.match(r"\D", first)) and not any(row[1:]))


FORMAT = Format((".csv", ".tsv", ".txt"), lambda start: True, _read, reads_compressed=True)
