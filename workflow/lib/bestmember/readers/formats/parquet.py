"""Reading Parquet files, through pyarrow."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.formats.contents import (
    EmptyFile,
    Format,
    Table,
    format_cell,
    missing_extra_error,
)
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

_MOST_CELLS = 200_000_000


def _read(path: Path, options: ReaderOptions, log: ReadLog) -> Table:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError as error:
        raise missing_extra_error(path, "Parquet", "parquet") from error
    try:
        with parquet.ParquetFile(path) as file:
            if file.metadata.num_rows * file.metadata.num_columns > _MOST_CELLS:
                raise InputError(f"{path} unpacks to more than {_MOST_CELLS:,} cells. Split it.")
            stored = file.read()
        if not stored.num_rows:
            raise EmptyFile(f"{path} has a header but no rows.")
        if len(set(stored.column_names)) < stored.num_columns:
            raise InputError(f"{path} has columns that share a name. Rename all but one.")
        frame = stored.to_pandas(ignore_metadata=True, integer_object_nulls=True)
        # pandas stores an index that counts in even steps only in the metadata.
        for index in (stored.schema.pandas_metadata or {}).get("index_columns", ()):
            if isinstance(index, dict) and index["name"] and str(index["name"]) not in frame:
                counted = range(index["start"], index["stop"], index["step"])
                if len(counted) == len(frame):
                    frame[str(index["name"])] = counted
        columns = dict(part for name in frame for part in _convert_column(name, frame[name]))
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, TypeError, ValueError) as error:
        raise InputError(f"{path} is a damaged or unsupported Parquet file: {error}.") from error
    log.note("Read Parquet.")
    cells = pd.DataFrame(columns, np.arange(1, len(frame) + 1), dtype=object)
    # A partitioned data set keeps some columns in its folders' names, as in `init=2024-01-31`.
    for folder in path.absolute().parents:
        name, is_key, value = map(unquote, folder.name.partition("="))
        if not is_key:
            break
        if name not in cells:
            cells[name] = pd.Series(value, cells.index, dtype=object)
    return Table(str(path), cells, ",", [])


def _convert_column(name: str, values: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Yield a Parquet column's name and its cells as text. A column of lists yields several."""
    if name.startswith("__index_level_"):
        # pandas stores an index that has no name, which matters only if it holds the times.
        if values.dtype.kind != "M":
            return
        name = "time"
    if values.dtype == object and isinstance(next(iter(values.dropna()), None), np.ndarray):
        lists = pd.DataFrame([[] if cell is None else cell for cell in values])
        for number in lists:
            yield from _convert_column(f"{name}_{number}", lists[number])
        return
    codes, distinct = pd.factorize(values)
    # Floats stay NumPy scalars, since a float32 prints more briefly than the Python float that it
    # becomes.
    each = distinct.to_numpy() if distinct.dtype.kind == "f" else distinct
    yield name, np.array([*map(format_cell, each), ""], object)[codes]


FORMAT = Format((".parquet", ".pq"), lambda start: start.startswith(b"PAR1"), _read)
