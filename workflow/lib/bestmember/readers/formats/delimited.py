"""Tables of text: CSV in its many dialects, and columns that spaces separate."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from bestmember.archive.wording import listed
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.formats.contents import EmptyFile, Format, Table
from bestmember.readers.formats.decoding import read_text
from bestmember.readers.formats.margins import without_margins
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.vocabulary import find_name, role_of

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_HEAD_LINES = 200


def _read(path: Path, options: ReaderOptions, account: Account) -> Table:
    text = read_text(path, options.encoding, account)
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
    return without_margins(Table(str(path), cells, separator, head[:top]), account)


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


FORMAT = Format((".csv", ".tsv", ".txt", ".gz"), lambda start: True, _read)
