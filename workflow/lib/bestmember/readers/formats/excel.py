"""Reading Excel and OpenDocument workbooks, through calamine."""

import csv
import io
import re
import zipfile
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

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
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (calamine.CalamineError, OSError, zipfile.error) as error:
        raise InputError(f"{path} is a damaged or locked spreadsheet: {error}.") from error
    name = _choose_sheet({name: rows for name, rows in sheets.items() if rows}, path, options, log)
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(_format_rows(sheets[name]))
    log.note(f"Read the sheet `{name}` of a spreadsheet.")
    return parse_table(text.getvalue(), path, options, log, separator="\t")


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
            columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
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
