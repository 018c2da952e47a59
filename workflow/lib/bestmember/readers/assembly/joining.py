"""The lazy array that lays the pieces of many files side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from bestmember.errors import InputError
from bestmember.readers.interpret.labelled_piece import Piece, agree

_NAMED_LABELS = 10_000


def join(pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> xr.Variable:
    """Lay pieces on these labels, lazily. Gaps are NaN, and overlaps must agree."""
    distinct, repeats = dict(labels), {}
    for dim, each in labels.items():
        codes, found = pd.factorize(each, use_na_sentinel=False)
        if len(found) < len(each):
            distinct[dim], repeats[dim] = found, codes
    mosaic = indexing.LazilyIndexedArray(_Mosaic(pieces, distinct))
    return xr.Variable(tuple(labels), mosaic).isel(repeats)


def overlap(pieces: Sequence[Piece]) -> bool:
    """Whether any two pieces may give a value for the same cell."""
    dims = [
        dim
        for dim, labels in pieces[0].labels.items()
        if all(dim in piece.labels for piece in pieces)
        and not all(np.array_equal(piece.labels[dim], labels) for piece in pieces)
    ]
    axes = {
        dim: _index(np.concatenate([piece.labels[dim] for piece in pieces])).unique()
        for dim in dims
    }
    covered = np.zeros([len(axis) for axis in axes.values()], bool)
    for piece in pieces:
        box = np.ix_(*(axis.get_indexer(_index(piece.labels[dim])) for dim, axis in axes.items()))
        if covered[box].any():
            return True
        covered[box] = True
    return False


@dataclass(frozen=True)
class _Placing:
    """Where along one dimension a piece's values go: `ours`, which rise, come from `theirs`.

    Both are None if the labels are the same, which keeps a grid's pickles small.
    """

    ours: np.ndarray | None = None
    theirs: np.ndarray | None = None

    @classmethod
    def of(cls, own: np.ndarray, labels: np.ndarray, index: pd.Index) -> "_Placing":
        if np.array_equal(own, labels):
            return cls()
        ours = index.get_indexer(_index(own))
        theirs = np.argsort(ours)[np.count_nonzero(ours < 0) :]
        return cls(ours[theirs], theirs)

    def among(self, asked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of some rising positions the piece fills, and from where."""
        if self.ours is None or self.theirs is None:
            return np.arange(len(asked)), asked
        near = slice(*np.searchsorted(self.ours, [asked[0], asked[-1] + 1]))
        at = np.searchsorted(asked, self.ours[near])
        found = asked[at] == self.ours[near]
        return at[found], self.theirs[near][found]


def _index(labels: np.ndarray) -> pd.Index:
    # Left to itself, pandas copies text into a type of its own, and back for every look-up.
    return pd.Index(labels, dtype=object if labels.dtype.kind in "OU" else None)


def _without_repeats(piece: Piece) -> Iterator[Piece]:
    for dim, labels in piece.labels.items():
        if len(labels) > 1 and pd.Index(labels).has_duplicates:
            codes = pd.factorize(labels, use_na_sentinel=False)[0]
            turns = pd.Series(codes).groupby(codes).cumcount().to_numpy()
            for turn in range(turns.max() + 1):
                yield from _without_repeats(piece.select(dim, np.flatnonzero(turns == turn)))
            return
    yield piece


def _compact(positions: np.ndarray) -> slice | np.ndarray:
    # Slices are far quicker than lists of positions, on disk and in memory.
    if np.all(np.diff(positions) == 1):
        return slice(int(positions[0]), int(positions[-1]) + 1)
    return positions


def _distinct(rising: np.ndarray) -> np.ndarray:
    rising = np.atleast_1d(rising)
    return rising[np.diff(rising, prepend=-1) > 0]


class _Mosaic(BackendArray):
    """Reads only what is asked for, where xarray's own concatenation would need dask."""

    def __init__(self, pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> None:
        # Only messages need the labels.
        self._labels = {dim: each[:_NAMED_LABELS].copy() for dim, each in labels.items()}
        indexes = {dim: _index(each) for dim, each in labels.items()}
        self._pieces = [
            (
                replace(part, labels={}, places={}),
                {dim: _Placing.of(part.labels[dim], labels[dim], indexes[dim]) for dim in labels},
            )
            for piece in pieces
            for part in _without_repeats(piece)
        ]
        self.shape = tuple(map(len, labels.values()))
        self.dtype = np.result_type(*{piece.dtype for piece in pieces})

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        asked = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        # xarray has sorted the positions, but left their repeats.
        wanted = {dim: _distinct(part) for dim, part in zip(self._labels, asked, strict=True)}
        result = np.full([len(part) for part in wanted.values()], np.nan, self.dtype)
        filled = False
        for piece, placings in self._pieces if result.size else ():
            found = {dim: placings[dim].among(part) for dim, part in wanted.items()}
            targets = [target for target, _ in found.values()]
            if not all(map(len, targets)):
                continue
            values = piece.read({dim: _compact(source) for dim, (_, source) in found.items()})
            values = xr.Variable(piece.values.dims, values).set_dims(tuple(wanted)).to_numpy()
            values = np.broadcast_to(values, tuple(map(len, targets)))
            box: Any = tuple(map(_compact, targets))
            if not all(isinstance(part, slice) for part in box):
                box = np.ix_(*targets)
            if filled and not np.isnan(earlier := result[box]).all():
                for clash in np.argwhere(~agree(earlier, values))[:1]:
                    at = zip(wanted.items(), targets, clash, strict=True)
                    cell = {dim: part[target[index]] for (dim, part), target, index in at}
                    raise self._disagreement(piece, cell, earlier[*clash], values[*clash])
                values = np.where(np.isnan(values), earlier, values)
            result[box], filled = values, True
        for axis, (part, once) in enumerate(zip(asked, wanted.values(), strict=True)):
            if part.size > once.size:
                result = result.take(np.searchsorted(once, part), axis)
        return result.reshape([part.size for part in asked if part.ndim])

    def _disagreement(
        self, piece: Piece, cell: Mapping[str, int], first: float, second: float
    ) -> InputError:
        sources = dict.fromkeys(
            other.source
            for other, placings in self._pieces
            if all(placings[dim].among(np.array([index]))[0].size for dim, index in cell.items())
        )
        where = piece.place_of(
            {
                dim: self._labels[dim][index] if index < _NAMED_LABELS else f"number {index + 1}"
                for dim, index in cell.items()
            }
        )
        return InputError(
            f"Duplicate values of `{piece.name}` disagree in {' and '.join(list(sources)[:3])}: "
            f"{first:.7g} and {second:.7g} at {where}. Remove one, or, if each file is a "
            "member or a station, give --each-file member or --each-file location."
        )
