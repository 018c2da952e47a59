"""Reading what stands in a column of values besides plain numbers: codes, flags and formulas."""

import re
from dataclasses import replace

from bestmember.errors import InputError
from bestmember.readers.formats.contents import Column, Table
from bestmember.readers.interpret.numerals import BLANKS, parse_number
from bestmember.readers.interpret.table_columns import parse_quantity
from bestmember.readers.keywords import FlagsNeeded, ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list

# NOAA's Integrated Surface Database writes a value in tenths and a quality code: `+0021,1`.
_ISD_CELL = re.compile(r"([+-]\d{4}|\d{5,6}),([0-9A-Z])")
ISD_FLAGS = {
    **dict.fromkeys("01459ACIMPRU", "accepted"),
    **dict.fromkeys("26", "suspect"),
    **dict.fromkeys("37", "erroneous"),
}
_ISD_UNITS = {"TMP": "0.1 degC", "DEW": "0.1 degC", "SLP": "0.1 hPa"}
_FLAGGED = re.compile(r"([+-]?[\d.,]*\d) ?([A-Za-z*?]{1,2})")
_TRACE = re.compile(r"(?i)t|tr\.?|trace")
_SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")


def split_isd_cells(
    table: Table, column: Column, role: str, options: ReaderOptions
) -> tuple[Column, Column] | None:
    """Split cells such as `+0021,1` into values and quality codes, or return None for other cells.

    Raises `FlagsNeeded` unless the user has said what the numbers count, which the file does not.
    """
    first = next(filter(None, column.texts), "")
    if options.decimal or not _ISD_CELL.fullmatch(first):
        return None
    cells = [_ISD_CELL.fullmatch(text or first) for text in column.texts]
    # A number with a decimal comma is not padded with zeros, but an unsigned pressure has none.
    padded = any(
        re.match(r"[+-]?0\d\d+,\w$", text) for text in (*column.texts, *table.cells.iloc[0])
    )
    if not (padded and all(cells)):
        return None
    prefix = "--obs-" if role == "observed" else "--"
    units, scale = (
        (options.obs_units, options.obs_scale)
        if role == "observed"
        else (options.units, options.scale)
    )
    if not scale and not re.match(r"(?i)\d|tenth", units or ""):
        known = None if units else _ISD_UNITS.get(column.name.upper())
        problem = (
            "is a value and a quality code in one cell, as NOAA's ISD writes them, and the file "
            "does not say what the value counts. It is usually tenths. (If the comma is a decimal "
            "mark, the flag is --decimal , instead.)"
        )
        flags = [f"{prefix}units", known] if known else [f"{prefix}scale", "0.1"]
        raise FlagsNeeded(str(column.make_error(first, problem)), flags)
    pairs = [text.partition(",") for text in column.texts]
    values = ["" if re.fullmatch(r"\+?9+", value) else value for value, _, _ in pairs]
    return replace(column, texts=values), replace(column, texts=[flag for *_, flag in pairs])


def split_flagged_cells(column: Column, options: ReaderOptions) -> tuple[Column, Column] | None:
    """Split cells such as `4.5 E` into values and flags, if the user has said which to keep."""
    cells = [_FLAGGED.fullmatch(text) for text in column.texts] if options.keep_flags else []
    if not any(cells):
        return None
    values = [cell[1] if cell else text for cell, text in zip(cells, column.texts, strict=True)]
    flags = [cell[2] if cell else "" for cell in cells]
    return replace(column, texts=values), replace(column, texts=flags)


def replace_codes(column: Column, options: ReaderOptions, log: ReadLog, *, rain: bool) -> Column:
    """Replace a column's codes in words, for a missing value by nothing and for a trace by 0.

    `T` is a trace if the values are of `rain`. Raises `InputError` for any other word, and advises
    the flags that would read it.
    """
    given = {str(code).lower(): "" for code in options.missing if isinstance(code, str)}
    given |= {str(code).lower(): "0" for code in options.trace if isinstance(code, str)}
    if not given and not re.search(r"[^-+.,\deE\n]|(?<![\d.])[eE]", "\n".join(column.texts)):
        return column
    rain = rain or parse_quantity(column.name).is_rain
    texts, unknown = list(column.texts), []
    for index, text in enumerate(texts):
        if text.lower() in given:
            texts[index] = given[text.lower()]
            log.codes.add(text.lower())
        elif text.lower() in BLANKS or _is_number(text):
            continue
        elif rain and _TRACE.fullmatch(text):
            log.guess(
                f"`{text}` in `{column.name}` is a trace, too little to measure, and was read as 0."
            )
            texts[index] = "0"
        elif _SPREADSHEET_ERROR.fullmatch(text):
            log.warn(
                f"`{column.name}` in {column.source} has the error {text}, which was read as "
                "missing."
            )
            texts[index] = ""
        else:
            unknown.append(text)
    if unknown:
        raise _make_error(column, unknown)
    return replace(column, texts=texts)


def _is_number(text: str) -> bool:
    # Which mark is the decimal one is settled later, with a message of its own.
    try:
        parse_number(re.sub(r"[., ]", "", text), ".")
    except ValueError:
        return False
    return True


def _make_error(column: Column, unknown: list[str]) -> InputError:
    first = unknown[0]
    if first.startswith("="):
        return column.make_error(
            first,
            "is a formula with no stored value, as when a script wrote the workbook. Open it in a "
            "spreadsheet and save it again.",
        )
    flagged = [_FLAGGED.fullmatch(text) for text in unknown]
    if all(flagged):
        marks = format_list(dict.fromkeys(cell[2] for cell in flagged if cell)).replace(" ", "")
        return column.make_error(
            first,
            f"is not a number. Correct it, or, if {marks} is a quality flag, give --keep-flags "
            f"'{marks}' to keep such values or --keep-flags '' to leave them out.",
        )
    if len(unknown) > 5 or any(re.search(r"^[^<]*\d", text) for text in unknown):
        return column.make_error(
            first, "is not a number. Correct it, or give --missing CODE if it means missing."
        )
    flags = [
        f"--{'trace' if _TRACE.fullmatch(x) or x[0] == '<' else 'missing'}={x}" for x in unknown
    ]
    problem = (
        "is not a number. Correct it, or say what it is: --missing reads a code as missing, and "
        "--trace as 0, for too little to measure."
    )
    return FlagsNeeded(str(column.make_error(first, problem)), flags)
