"""Reading Excel and OpenDocument workbooks, through calamine."""

import csv
import html
import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from bestmember.errors import InputError
from bestmember.readers.formats.compression import LISTING, check_decompressed_size
from bestmember.readers.formats.contents import (
    EmptyFile,
    Format,
    Table,
    format_cell,
    missing_extra_error,
)
from bestmember.readers.formats.delimited import parse_table
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import find_name, has_time_column
from bestmember.util.text import format_list

_MOST_CELLS = 50_000_000
_HEAD_ROWS = 200
# A cell with a formula or an error: its column, row, other attributes, formula and stored value.
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,7})"([^>/]{0,80})>'
    rb"(?:<f[^>]{0,200}?(?:/>|>([^<]*)</f>)|(?=<v>#))(?:<v>([^<]*)</v>)?"
)


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Table:
    try:
        import python_calamine as calamine
    except ImportError as error:
        raise missing_extra_error(path, "a spreadsheet", "excel") from error
    try:
        _check_sheet_sizes(path)
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        names = book.sheet_names
        if options.sheet:
            if not (name := find_name(options.sheet, names)):
                raise InputError(
                    f"{path} has no sheet `{options.sheet}`. It has {format_list(names)}."
                )
            names = [name]
        sheets = {name: _read_sheet(book.get_sheet_by_name(name), path) for name in names}
    except (calamine.CalamineError, OSError, zipfile.error, ElementTree.ParseError) as error:
        raise InputError(f"{path} is a damaged or locked spreadsheet: {error}.") from error
    name = _choose_sheet({name: rows for name, rows in sheets.items() if rows}, path, options, log)
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(_format_rows(sheets[name]))
    log.note(f"Read the sheet `{name}` of a spreadsheet.")
    return parse_table(text.getvalue(), path, options, log, separator="\t")


def _read_sheet(sheet: Any, path: Path) -> list[list[Any]]:
    """Read a sheet's rows, filling in merged cells and failed formulas, which calamine skips."""
    rows = sheet.to_python(skip_empty_area=False)
    for row, column, text in _find_failed_formulas(path, sheet.name):
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    # A cell that is merged down several rows holds for each of them.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if column < len(row) and any(cell != "" for cell in row):
                row[column] = rows[top][column]
    return rows


def _find_failed_formulas(path: Path, sheet: str) -> Iterator[tuple[int, int, str]]:
    """Yield the row, column and text of each error, and each formula that was never calculated."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as zipped:
        try:
            book = zipped.read("xl/workbook.xml")
            links = ElementTree.fromstring(zipped.read("xl/_rels/workbook.xml.rels"))
            entries = ElementTree.fromstring(book).iterfind(".//{*}sheet")
            entry = {each.get("name"): each for each in entries}[sheet]
            target = {link.get("Id"): link.attrib["Target"] for link in links}[
                next((text for key, text in entry.items() if key.endswith("}id")), None)
            ]
            content = zipped.read(target[1:] if target.startswith("/") else f"xl/{target}")
        except KeyError:  # a workbook in another format than .xlsx
            return
    cells = [match.groups(b"") for match in _FORMULA.finditer(content)]
    # Some libraries store 0 for every formula, and ask the spreadsheet to calculate on opening.
    placeholders = b"fullCalcOnLoad" in book and all(cell[4] in (b"", b"0") for cell in cells)
    for letters, number, attributes, formula, value in cells:
        at = int(number) - 1, _count_columns(letters) - 1
        if b't="e"' in attributes:
            yield *at, value.decode(errors="replace")
        elif (placeholders or not value) and b't="str"' not in attributes:
            yield *at, f"={html.unescape(formula.decode(errors='replace'))}"


def _count_columns(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _check_sheet_sizes(path: Path) -> None:
    """Refuse a workbook that would not fit in memory.

    Calamine allocates every cell up to the farthest one, and aborts the process if it cannot.
    """
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as zipped:
        check_decompressed_size(
            path, sum(entry.file_size for entry in zipped.infolist()), "Save it as CSV."
        )
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, zipped.namelist()):
            content = zipped.read(name)
            filled = rb'<c r="([A-Z]{1,3})([0-9]{1,7})"[^>/]{0,80}>'
            letters, rows = b"", 0
            for cell in re.finditer(filled, content):
                letters = max(letters, cell[1].rjust(3, b"@"))
                rows = max(rows, int(cell[2]))
            columns = _count_columns(letters)
            if rows * columns > _MOST_CELLS:
                raise InputError(
                    f"{path} has a sheet of {rows:,} rows by {columns:,} columns, which is too "
                    "large. Delete any stray cells far from the table, or save it as CSV."
                )


def _choose_sheet(
    sheets: dict[str, list[list[Any]]], path: Path, options: ReaderOptions, log: ReadLog
) -> str:
    if not sheets:
        raise EmptyFile(f"{path} is empty.")
    timed = [
        name
        for name, rows in sheets.items()
        if any(
            has_time_column([cell for cell in row if isinstance(cell, str)], options.columns)
            for row in rows[:_HEAD_ROWS]
        )
    ] or list(sheets)
    if len(timed) > 1:
        raise InputError(
            f"{path} has several sheets: {format_list(timed)}. Choose the forecasts' with --sheet "
            "NAME, and that of a file of observations with --obs-sheet NAME."
        )
    if others := [name for name in sheets if name != timed[0]]:
        log.guess(f"Sheets with no column of times were left out: {format_list(others)}.")
    return timed[0]


def _format_rows(rows: list[list[Any]]) -> list[list[str]]:
    # Calamine returns midnight as a bare date. In a column that has other times, it is a time too.
    timed = {i for row in rows for i, cell in enumerate(row) if isinstance(cell, datetime)}

    def text(column: int, cell: Any) -> str:
        if column in timed and type(cell) is date:
            cell = datetime.combine(cell, time())
        return " ".join(format_cell(cell).split())

    return [[text(*each) for each in enumerate(row)] for row in rows]


def _recognises(start: bytes) -> bool:
    inside = (b"\nxl/workbook.xml\n", b"\nxl/workbook.bin\n", b"\ncontent.xml\n")
    return start.startswith(b"\xd0\xcf\x11\xe0") or (
        start.startswith(LISTING) and any(name in start for name in inside)
    )


FORMAT = Format((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), _recognises, _read)
