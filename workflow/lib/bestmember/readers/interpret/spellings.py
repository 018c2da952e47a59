"""Labels that differ only by case or spaces."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.readers.interpret.labelled_piece import Piece, agree
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import fold_labels, format_list


def with_one_spelling(pieces: Sequence[Piece], account: ReadLog) -> list[Piece]:
    """`Oslo` and `OSLO` become one, unless a file gives them different values for one case."""
    result = list(pieces)
    for dim in {d for p in pieces for d, labels in p.labels.items() if labels.dtype.kind in "OU"}:
        usual: dict[str, str] = {}
        for first, *others in _alike([p.labels[dim] for p in result if dim in p.labels]):
            both = format_list(map(repr, map(str, (first, *others))))
            if any(_clash(piece, dim, [first, *others]) for piece in result):
                account.doubt(
                    f"The {dim} labels {both} have different values, and were kept apart."
                )
            else:
                account.guess(f"The {dim} labels {both} were taken for one.")
                usual |= dict.fromkeys(others, first)
        for index, piece in enumerate(result if usual else ()):
            if dim in piece.labels:
                labels = np.array([usual.get(x, x) for x in piece.labels[dim]]).astype(object)
                result[index] = piece.labelled(**{dim: labels})
    return result


def _alike(labels: Sequence[np.ndarray]) -> list[list[str]]:
    """Each set of two or more spellings of one label."""
    distinct = pd.unique(np.concatenate(labels, dtype=object))
    keys = pd.Index(fold_labels(distinct), dtype=object)
    shared = keys.duplicated(keep=False)
    spellings = defaultdict(list)
    for key, label in zip(keys[shared], distinct[shared], strict=True):
        spellings[key].append(label)
    return list(spellings.values())


def _clash(piece: Piece, dim: str, spellings: list[str]) -> bool:
    positions = np.flatnonzero(np.isin(piece.labels.get(dim, ()), spellings))
    if len(positions) < 2:
        return False
    values = xr.Variable(piece.values.dims, piece.read({dim: positions})).transpose(dim, ...).data
    return not agree(np.fmin.reduce(values), np.fmax.reduce(values)).all()
