"""Finding the columns, such as `model` or `level`, that tell otherwise identical rows apart."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from bestmember.readers.clues import find_clue
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.numerals import holds_numbers
from bestmember.readers.interpret.table_rows import TableReader
from bestmember.readers.vocabulary import is_level, names_forecast_system, split_name

_MOST_LABELS = 200


def _make_dim_name(name: str) -> str:
    return re.sub(r"\W+", "_", name.strip().lower()).strip("_") or "label"


def _count_distinct_rows(keys: Iterable[np.ndarray]) -> int:
    return len(pd.DataFrame(dict(enumerate(keys))).drop_duplicates())


def find_further_dimensions(
    reader: TableReader, keys: Mapping[str, np.ndarray], wanted: Iterable[str] = ()
) -> dict[str, np.ndarray]:
    """Turn spare columns into dimensions where they tell apart rows that have the same `keys`.

    `keys` holds each row's label along the dimensions found so far. A column whose name is in
    `wanted` becomes a dimension even with one label. Returns each row's label along each new
    dimension.

    The columns that are used are removed from the reader's spare ones. A column that gives one
    level or forecast system for all rows sets the reader's `level` or `tags` instead.
    """
    table, layout, wanted = reader.table, reader.layout, set(wanted)
    keys, found, distinct = dict(keys), {}, None
    if "member" in layout.single:
        keys["member"] = table.column(layout.single["member"]).codes
    chosen = (reader.options.variable, reader.options.obs_variable)
    spare = [name for name in layout.spare if name not in (*chosen, *reader.used)]
    # A row that is repeated with another flag is a correction, and not a series of its own.
    spare = [n for n in spare if find_clue(n).kind != "quality"]
    numeric = {name for name in spare if holds_numbers(table.head(50).column(name))}
    has_values = len(numeric) > 1 or layout.wide or {"forecast", "observed"} & set(layout.single)
    # Whole numbers, such as a gauge's id, count as labels only if other columns hold the values and
    # members.
    may_be_coded = ("member" in layout.single or layout.wide) and (
        layout.wide or "forecast" in layout.values or reader.options.variable in table.names
    )
    for name in sorted(
        spare, key=lambda n: (not (names_forecast_system(n) or is_level(n)), n in numeric)
    ):
        # A river's `level` is a value, so a level counts as a label only if other columns hold
        # values.
        known = names_forecast_system(name) or (is_level(name) and has_values)
        coded = name in numeric and not known
        if _make_dim_name(name) in (*keys, "valid") or (coded and not may_be_coded):
            continue
        column = table.column(name)
        if coded and not (len(column.texts) > 1 and all(map(str.isdigit, column.texts))):
            continue
        labels = [as_label(text) for text in column.texts]
        if "" in labels or len(labels) > _MOST_LABELS:
            continue
        if len(labels) == 1 and _make_dim_name(name) not in wanted:
            if names_forecast_system(name):
                reader.tags[_make_dim_name(name)] = labels[0]
            elif known and split_name(name)[0] != "height" and name in numeric:
                reader.level = " ".join(filter(None, (labels[0], split_name(name)[1])))
            if known:
                layout.spare.remove(name)
            continue
        distinct = distinct or _count_distinct_rows(keys.values())
        finer = _count_distinct_rows([*keys.values(), column.codes])
        if coded and finer < 0.8 * distinct * len(labels):
            continue
        # A few rows that were entered twice are not a dimension.
        if _make_dim_name(name) in wanted or finer > distinct * (1 if known else 1.25):
            keys[_make_dim_name(name)], distinct = column.codes, finer
            found[_make_dim_name(name)] = np.array(labels, object)[column.codes]
            layout.spare.remove(name)
            reader.log.guess(f"Each `{name}` is treated on its own.")
    return found
