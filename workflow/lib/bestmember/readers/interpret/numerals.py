"""Numbers, as tables spell them."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from bestmember.readers.formats.contents import Column
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

BLANKS = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "missing", "m", *"-–—.?", "--"}
_PLAIN = str.maketrans("−–\u202f\u2009", "--  ", "'’")
GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ",. "}
_DIGITS = re.compile(r"[+-]?[\d.,' ]*\d[\d.,]*([eE][+-]?\d+)?")


def _plain_numbers(column: Column) -> np.ndarray | None:
    try:
        return np.array([float(text) if text else np.nan for text in column.texts])
    except ValueError:
        return None


def decimal_mark(
    columns: Sequence[Column], separator: str, options: ReaderOptions, account: ReadLog
) -> str:
    """The decimal mark of these columns. `1,234` alone does not tell."""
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
        raise column.refuse(
            text, f"has a decimal comma, but {proof['.'][1]!r} a point. Use one of them throughout."
        )
    if not proof and unclear and separator != ";":
        raise unclear[0].refuse(
            unclear[1], "may hold a decimal comma or thousands. Give --decimal , or --decimal ."
        )
    if "." in proof or not (proof or unclear):
        return "."
    (account.note if proof else account.doubt)("Commas in numbers were read as decimal marks.")
    return ","


def read_number(text: str, decimal: str) -> float:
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
    """Each row's number, NaN where the cell is blank."""
    values = _plain_numbers(column) if decimal == "." else None
    if values is None:
        values = np.full(len(column.texts), np.nan)
        for index, text in enumerate(column.texts):
            try:
                if text.lower() not in BLANKS:
                    values[index] = read_number(text, decimal)
            except ValueError:
                raise column.refuse(
                    text, "is not a number. Correct it, or leave the cell empty if it is missing."
                ) from None
    return values[column.codes]


def holds_numbers(column: Column) -> bool:
    """Whether most of the cells that are filled in hold numbers."""
    texts = [text for text in column.texts[:50] if text.lower() not in BLANKS]
    return 2 * sum(bool(_DIGITS.fullmatch(text.translate(_PLAIN))) for text in texts) > len(texts)
