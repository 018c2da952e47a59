"""Merging labels that differ only by case or spaces."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.readers.interpret.piece import Piece, agree
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import fold_labels, format_list


def unify_spellings(pieces: Sequence[Piece], log: ReadLog) -> list[Piece]:
    """Give labels such as `Oslo` and `OSLO` one spelling in all pieces, the first that occurs.

    They are kept apart, with a warning, if a piece has different values under them for one case.
    """
    result = list(pieces)
    for dim in {d for p in pieces for d, labels in p.labels.items() if labels.dtype.kind in "OU"}:
        usual: dict[str, str] = {}
        for first, *others in _group_spellings([p.labels[dim] for p in result if dim in p.labels]):
            both = format_list(map(repr, map(str, (first, *others))))
            if any(_values_conflict(piece, dim, [first, *others]) for piece in result):
                log.warn(f"The {dim} labels {both} have different values, and were kept apart.")
            else:
                log.guess(f"The {dim} labels {both} were taken for one.")
                usual |= dict.fromkeys(others, first)
        for index, piece in enumerate(result if usual else ()):
            if dim in piece.labels:
                labels = np.array([usual.get(x, x) for x in piece.labels[dim]]).astype(object)
                result[index] = piece.with_labels(**{dim: labels})
    return result


def _group_spellings(labels: Sequence[np.ndarray]) -> list[list[str]]:
    """Group the labels that are spellings of one another, leaving out those with one spelling."""
    distinct = pd.unique(np.concatenate(labels, dtype=object))
    keys = pd.Index(fold_labels(distinct), dtype=object)
    shared = keys.duplicated(keep=False)
    spellings = defaultdict(list)
    for key, label in zip(keys[shared], distinct[shared], strict=True):
        spellings[key].append(label)
    return list(spellings.values())


def _values_conflict(piece: Piece, dim: str, spellings: list[str]) -> bool:
    positions = np.flatnonzero(np.isin(piece.labels.get(dim, ()), spellings))
    if len(positions) < 2:
        return False
    values = xr.Variable(piece.values.dims, piece.read({dim: positions})).transpose(dim, ...).data
    return not agree(np.fmin.reduce(values), np.fmax.reduce(values)).all()
