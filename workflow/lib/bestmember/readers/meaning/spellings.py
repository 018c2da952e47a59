"""Labels that differ only by case or spaces."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.wording import folded, listed
from bestmember.readers.account import Account
from bestmember.readers.meaning.labelled_piece import Piece, agree


def with_one_spelling(pieces: Sequence[Piece], account: Account) -> list[Piece]:
    """`Oslo` and `OSLO` become one, unless a file gives them different values for one case."""
    result = list(pieces)
    for dim in {d for p in pieces for d, labels in p.labels.items() if labels.dtype.kind in "OU"}:
        spellings: dict[str, dict[str, None]] = defaultdict(dict)
        for piece in result:
            for label in piece.labels.get(dim, ()):
                spellings[folded(label)][label] = None
        usual: dict[str, str] = {}
        for first, *others in spellings.values():
            both = listed(map(repr, map(str, (first, *others)))) if others else ""
            if others and any(_clash(piece, dim, [first, *others]) for piece in result):
                account.doubt(
                    f"The {dim} labels {both} have different values, and were kept apart."
                )
            elif others:
                account.guess(f"The {dim} labels {both} were taken for one.")
                usual |= dict.fromkeys(others, first)
        for index, piece in enumerate(result if usual else ()):
            if dim in piece.labels:
                labels = np.array([usual.get(x, x) for x in piece.labels[dim]]).astype(object)
                result[index] = piece.labelled(**{dim: labels})
    return result


def _clash(piece: Piece, dim: str, spellings: list[str]) -> bool:
    positions = np.flatnonzero(np.isin(piece.labels.get(dim, ()), spellings))
    if len(positions) < 2:
        return False
    values = xr.Variable(piece.values.dims, piece.read({dim: positions})).transpose(dim, ...).data
    return not agree(np.fmin.reduce(values), np.fmax.reduce(values)).all()
