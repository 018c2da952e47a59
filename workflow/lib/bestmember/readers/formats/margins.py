"""The rows and columns around a table's data."""

import re
from dataclasses import replace

import numpy as np

from bestmember.readers.formats.contents import EmptyFile, Table
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import role_of


def without_margins(table: Table, account: ReadLog) -> Table:
    """Take off a row of units below the header, remarks below the last row, and empty keys."""
    cells, source = table.cells, table.source
    text = cells.to_numpy()
    first, last, header_units = 0, len(text), {}
    # Every true row has a time, and no unit holds two digits in a row or a bare 0.
    if last > 1 and not any(re.search(r"\d\d|\d[.,/]\d|^\W*[02-9]", cell) for cell in text[0]):
        units = (cell.strip("[]() ") for cell in text[0])
        header_units, first = dict(zip(cells.columns, units, strict=True)), 1
        account.note("The line below the header gives units.")
    while last > first and _is_remark(text[last - 1]):
        last -= 1
        account.doubt(f"{source}: line {cells.index[last]} is not data, and was left.")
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
