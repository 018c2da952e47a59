"""Columns, such as `model` or `level`, that tell apart rows which are otherwise the same."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from bestmember.readers.interpret.labels import as_label
from bestmember.readers.interpret.numerals import holds_numbers
from bestmember.readers.interpret.table_rows import Rows
from bestmember.readers.vocabulary import is_level, is_system, split_name

_MOST_LABELS = 200


def _dimension(name: str) -> str:
    return re.sub(r"\W+", "_", name.strip().lower()).strip("_") or "label"


def _distinct(keys: Iterable[np.ndarray]) -> int:
    return len(pd.DataFrame(dict(enumerate(keys))).drop_duplicates())


def further_dimensions(
    rows: Rows, keys: Mapping[str, np.ndarray], wanted: Iterable[str] = ()
) -> dict[str, np.ndarray]:
    """Each row's label in every such column, and in those `wanted`. They are no longer spare."""
    table, layout, wanted = rows.table, rows.layout, set(wanted)
    keys, found, distinct = dict(keys), {}, None
    if "member" in layout.single:
        keys["member"] = table.column(layout.single["member"]).codes
    chosen = (rows.options.variable, rows.options.obs_variable)
    spare = [name for name in layout.spare if name not in chosen]
    numeric = {name for name in spare if holds_numbers(table.head(50).column(name))}
    has_values = len(numeric) > 1 or layout.spreads or {"forecast", "observed"} & set(layout.single)
    # Whole numbers label rows, as a gauge's do, only if they can be neither values nor members.
    may_be_coded = ("member" in layout.single or layout.spreads) and (
        layout.spreads or "forecast" in layout.values or rows.options.variable in table.names
    )
    for name in sorted(spare, key=lambda n: (not (is_system(n) or is_level(n)), n in numeric)):
        # A river's `level` is a value, and the air's a label.
        known = is_system(name) or (is_level(name) and has_values)
        coded = name in numeric and not known
        if _dimension(name) in keys or (coded and not may_be_coded):
            continue
        column = table.column(name)
        if coded and not (len(column.texts) > 1 and all(map(str.isdigit, column.texts))):
            continue
        labels = [as_label(text) for text in column.texts]
        if "" in labels or len(labels) > _MOST_LABELS:
            continue
        if len(labels) == 1 and _dimension(name) not in wanted:
            if is_system(name):
                rows.tags[_dimension(name)] = labels[0]
            elif known and split_name(name)[0] != "height" and name in numeric:
                rows.level = " ".join(filter(None, (labels[0], split_name(name)[1])))
            if known:
                layout.spare.remove(name)
            continue
        distinct = distinct or _distinct(keys.values())
        finer = _distinct([*keys.values(), column.codes])
        if coded and finer < 0.8 * distinct * len(labels):
            continue
        # A few rows that were entered twice are not a dimension.
        if _dimension(name) in wanted or finer > distinct * (1 if known else 1.25):
            keys[_dimension(name)], distinct = column.codes, finer
            found[_dimension(name)] = np.array(labels, object)[column.codes]
            layout.spare.remove(name)
            rows.account.guess(f"Each `{name}` is treated on its own.")
    return found
