"""Parsing numbers as tables write them, with decimal commas and separators of thousands."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from bestmember.readers.formats.contents import Column
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

# The texts, in lower case, that mean a missing value.
BLANKS = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "missing", "m", *"-–—.?", "--"}
_PLAIN = str.maketrans("−–\u202f\u2009", "--  ", "'’")
# For each separator of thousands, the pattern of a whole number that uses it.
GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ",. "}
_DIGITS = re.compile(r"[+-]?[\d.,' ]*\d[\d.,]*([eE][+-]?\d+)?")


# A formula, or a number with a quality code, stands where a number should.
_NEARLY = re.compile(r"=.*|[+-]\d{4},[A-Z]")


def _try_plain_floats(column: Column) -> np.ndarray | None:
    try:
        return np.array([float(text) if text else np.nan for text in column.texts])
    except ValueError:
        return None


def detect_decimal_mark(
    columns: Sequence[Column], separator: str, options: ReaderOptions, log: ReadLog
) -> str:
    """Work out whether some columns use a decimal point or a decimal comma, and return that mark.

    The user's choice overrides the columns. `separator` is the table's, since semicolons suggest
    decimal commas. Raises `InputError` if both marks occur, or if only numbers like `1,234` do.
    """
    log.used.add("decimal")
    if options.decimal:
        return options.decimal
    if not any("," in text for column in columns for text in column.texts):
        return "."
    proof: dict[str, tuple[Column, str]] = {}
    unclear = None
    for column in columns:
        for text in column.texts:
            plain = text.translate(_PLAIN)
            marks = re.findall("[.,]", plain)
            if not marks or not _DIGITS.fullmatch(plain):
                continue
            if not GROUPED[marks[-1]].fullmatch(plain):
                proof.setdefault(marks[-1], (column, text))
            elif len(marks) > 1:
                proof.setdefault("." if marks[-1] == "," else ",", (column, text))
            elif marks == [","]:
                unclear = (column, text)
    if len(proof) == 2:
        column, text = proof[","]
        raise column.make_error(
            text, f"has a decimal comma, but {proof['.'][1]!r} a point. Use one of them throughout."
        )
    if not proof and unclear and separator != ";":
        raise unclear[0].make_error(
            unclear[1], "may hold a decimal comma or thousands. Give --decimal , or --decimal ."
        )
    if "." in proof or not (proof or unclear):
        return "."
    (log.note if proof else log.warn)("Commas in numbers were read as decimal marks.")
    return ","


def parse_number(text: str, decimal: str) -> float:
    """Parse one number that has the given decimal mark, or raise `ValueError`."""
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    whole, mark, fraction = text.partition(decimal)
    for thousands in (" ", "." if decimal == "," else ","):
        if GROUPED[thousands].fullmatch(whole):
            whole = whole.replace(thousands, "")
    if "." in whole:
        raise ValueError(text)
    # Fortran writes exponents with a D.
    return float(re.sub(r"(?<=\d)[dD](?=[+-]?\d)", "e", whole + ("." if mark else "") + fraction))


def parse_numbers(column: Column, decimal: str) -> np.ndarray:
    """Parse a column into a float for each row, with NaN for a blank cell.

    `decimal` is the decimal mark. Raises `InputError` for a cell that is not a number.
    """
    values = _try_plain_floats(column) if decimal == "." else None
    if values is None:
        values = np.full(len(column.texts), np.nan)
        for index, text in enumerate(column.texts):
            try:
                if text.lower() not in BLANKS:
                    values[index] = parse_number(text, decimal)
            except ValueError:
                raise column.make_error(text, "is not a number. Correct it.") from None
    return values[column.codes]


def holds_numbers(column: Column) -> bool:
    """Tell whether most of a column's first distinct texts, blanks aside, are numbers."""
    texts = [text for text in column.texts[:50] if text.lower() not in BLANKS]
    return 2 * sum(bool(is_numeral(text) or _NEARLY.fullmatch(text)) for text in texts) > len(texts)


def is_numeral(text: str) -> bool:
    """Tell whether a text is written like a number, with whichever decimal mark."""
    return bool(_DIGITS.fullmatch(text.translate(_PLAIN)))
