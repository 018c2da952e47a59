"""From the bytes of a table, however it was saved, to named columns of text."""

import codecs
import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from bestmember.archive.names import find_name, role_of
from bestmember.archive.options import Account, ReaderOptions, listed
from bestmember.errors import InputError

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_HEAD_LINES = 200
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class EmptyFile(InputError):
    """A file with no rows, which is no reason to stop when it is one of many."""


@dataclass(frozen=True)
class Column:
    """A column as its distinct texts, so that each is parsed once, and each row's choice."""

    source: str
    name: str
    texts: list[str]
    codes: np.ndarray
    lines: np.ndarray

    def refuse(self, text: str, problem: str) -> InputError:
        line = self.lines[np.argmax(self.codes == self.texts.index(text))]
        return InputError(f"{self.source}, line {line}, column `{self.name}`: {text!r} {problem}")


@dataclass(frozen=True)
class Table:
    """Cells as text, indexed by line number, and the lines above the header."""

    source: str
    cells: pd.DataFrame
    separator: str
    preamble: list[str]

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

    def column(self, *names: str, between: str = " ") -> Column:
        """One column, or several joined cell by cell."""
        cells = self.cells[names[0]].to_numpy()
        for name in names[1:]:
            cells = cells + between + self.cells[name].to_numpy()
        codes, distinct = pd.factorize(cells)
        texts = [text.strip() for text in distinct]
        return Column(self.source, " ".join(names), texts, codes, self.cells.index.to_numpy())


def read_text_table(path: Path, options: ReaderOptions, account: Account) -> Table:
    text = _decode(path, options.encoding, account).lstrip("\ufeff").rstrip("\x1a\0")
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\xa0", " ")
    if not text.strip():
        raise EmptyFile(f"{path} is empty.")
    head = text.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    separator, top = _find_header(head, options, path)
    account.note(f"Read a table whose columns are separated by {_SEPARATORS[separator]}.")
    header = _split(head[top].lstrip("#"), separator)
    body = "".join(text.split("\n", top + 1)[top + 1 :])
    del text
    cells = _cells(body, separator, header, top + 2, path)
    if cells.empty:
        raise EmptyFile(f"{path} has a header but no rows.")
    return Table(str(path), cells, separator, head[:top])


def _decode(path: Path, encoding: str | None, account: Account) -> str:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{path} is a damaged gzip file: {error}.") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a spreadsheet or a zip file. Save the table as CSV.")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if encoding is None and b"\0" in data[:400].rstrip(b"\0"):
        even, odd = data[:400:2].count(0), data[1:400:2].count(0)
        if min(even, odd) > 5 or max(even, odd) < len(data[:400]) / 4:
            raise InputError(f"{path} is not NetCDF, GRIB or a table of text.")
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"--encoding {encoding} is unknown. Try utf-8 or cp1252.") from error
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}, is not valid {encoding or 'UTF-8, as the rest is'}. "
                "Correct it, or give the right --encoding."
            ) from error
    encoding = _legacy_encoding(data)
    account.doubt(
        f"A table is not UTF-8, and was read as {encoding}. If names look wrong, give --encoding."
    )
    return data.decode(encoding, errors="replace")


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return len(re.findall(r"[^\0-\x7f]", text)) > 4 * text.count("\ufffd")


def _legacy_encoding(data: bytes) -> str:
    # Statistics cannot place a few lone accents, and those are mostly Western European.
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        words = dict.fromkeys(re.findall(rb"[^\n,;\t]*[\x80-\xff][^\n,;\t]*", data[:200_000]))
        if best := from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"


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
    return re.sub(r"(\d+[-/.]\d+[-/.]\d+) (?=\d\d?:\d\d)", r"\1T", text)


def _find_header(head: list[str], options: ReaderOptions, path: Path) -> tuple[str, int]:
    """The separator and line that give the most known names above rows of the same width."""
    chosen = [*options.columns.values(), options.variable, options.obs_variable]
    written = [index for index, line in enumerate(head) if line.strip()]
    best, best_score = None, (-1, 0)
    for separator in _SEPARATORS:
        if separator != " " and not any(separator in line for line in head):
            continue
        last = [len(_split(head[index], separator)) for index in written[-9:]]
        width = Counter(size for size in reversed(last) if size > 1).most_common(1)
        for index in written if width else ():
            cells = _split(head[index].lstrip("#"), separator)
            # Any sentence splits at spaces, so there the width has to fit.
            if len(cells) < 2 or (separator == " " and width[0][0] - len(cells) not in (0, 1)):
                continue
            known = len({role_of(cell) for cell in cells} - {None})
            known += sum(bool(name and find_name(name, cells)) for name in chosen)
            score = (known, int(abs(len(cells) - width[0][0]) <= 1))
            if score > best_score:
                best, best_score = (separator, index), score
            if best_score[0] >= 2 and index > best[1] + 20:  # type: ignore[index]
                break
    if best is None or all(re.match(r"\W*\d", cell) for cell in _split(head[best[1]], best[0])[:2]):
        raise InputError(
            f"{path} is not NetCDF, GRIB or a table with a header. A table needs a line of names, "
            "such as init,lead,member,forecast, with as many cells as its rows have."
        )
    return best


def _cells(body: str, separator: str, header: list[str], first: int, path: Path) -> pd.DataFrame:
    def blank_comment(match: re.Match[str]) -> str:
        # A station may be called #1, so a full row with numbers in it is no comment.
        cells = _split(match[0], separator)
        return match[0] if len(cells) == len(header) and re.search(r"\d", cells[-1]) else ""

    if "#" in body:
        body = re.sub(r"(?m)^#.*$", blank_comment, body)
    if separator == " ":
        body = re.sub(r"(?m)^ +| +$", "", _join_times(body).replace("\t", " "))
    # One spare column shows rows that are too long; the padding row fixes the width.
    width = len(header) + 1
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
        header = ["", *header]  # R writes row numbers with no name above them.
    if separator == " ":
        # With no mark for an empty cell, the cells after it would slide into the wrong columns.
        for line in cells.index[keep & filled[:, 1] & ~filled[:, len(header) - 1]][:1]:
            raise InputError(
                f"{path}, line {line}, has fewer cells than the header's {len(header)}. "
                "Write NA for each missing value."
            )
    named = {name: index for index, name in reversed(list(enumerate(header))) if name}
    for name, count in Counter(header).items():
        if name and count > 1:
            raise InputError(f"{path} has {count} columns called `{name}`. Rename all but one.")
    # Files joined end to end repeat their header.
    keep &= ~np.all([text[:, index] == name for name, index in named.items()], axis=0)
    columns = sorted(named.values())
    return pd.DataFrame(
        text[keep][:, columns], cells.index[keep], [header[i] for i in columns], dtype=object
    )


def _too_long(path: Path, line: int, header: list[str]) -> InputError:
    return InputError(
        f"{path}, line {line}, has more cells than the header's {len(header)} ({listed(header)}). "
        "A name or number that holds the separator needs quotation marks."
    )
