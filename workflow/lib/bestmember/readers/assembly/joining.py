"""The lazy array that lays the pieces of many files side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from bestmember.errors import InputError
from bestmember.readers.meaning.labelled_piece import Piece, agree

_NAMED_LABELS = 10_000


def join(pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> xr.Variable:
    """Lay pieces on these labels, lazily. Gaps are NaN, and overlaps must agree."""
    return xr.Variable(tuple(labels), indexing.LazilyIndexedArray(_Mosaic(pieces, labels)))


def overlap(pieces: Sequence[Piece]) -> bool:
    """Whether any two pieces may give a value for the same cell."""
    dims = [
        dim
        for dim, labels in pieces[0].labels.items()
        if all(dim in piece.labels for piece in pieces)
        and not all(np.array_equal(piece.labels[dim], labels) for piece in pieces)
    ]
    axes = {
        dim: pd.Index(np.concatenate([piece.labels[dim] for piece in pieces])).unique()
        for dim in dims
    }
    covered = np.zeros([len(axis) for axis in axes.values()], bool)
    for piece in pieces:
        box = np.ix_(*(axis.get_indexer(piece.labels[dim]) for dim, axis in axes.items()))
        if covered[box].any():
            return True
        covered[box] = True
    return False


def _positions(own: np.ndarray, labels: np.ndarray) -> np.ndarray | None:
    """Where a piece has each label, or -1. None if they are the same, to keep pickles small."""
    return None if np.array_equal(own, labels) else pd.Index(own).get_indexer(labels)


def _found(positions: np.ndarray | None, asked: Any) -> Any:
    return asked if positions is None else positions[asked]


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


class _Mosaic(BackendArray):
    """Reads only what is asked for, where xarray's own concatenation would need dask."""

    def __init__(self, pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> None:
        # Only messages need the labels.
        self._labels = {dim: each[:_NAMED_LABELS].copy() for dim, each in labels.items()}
        self._pieces = [
            (
                replace(part, labels={}, places={}),
                {dim: _positions(part.labels[dim], labels[dim]) for dim in labels},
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
        wanted = dict(zip(self._labels, map(np.atleast_1d, asked), strict=True))
        result = np.full([len(part) for part in wanted.values()], np.nan, self.dtype)
        filled = False
        for piece, positions in self._pieces:
            found = {dim: _found(positions[dim], part) for dim, part in wanted.items()}
            targets = [np.flatnonzero(part >= 0) for part in found.values()]
            if not all(map(len, targets)):
                continue
            values = piece.read({dim: _compact(part[part >= 0]) for dim, part in found.items()})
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
        return result.reshape([part.size for part in asked if part.ndim])

    def _disagreement(
        self, piece: Piece, cell: Mapping[str, int], first: float, second: float
    ) -> InputError:
        sources = dict.fromkeys(
            other.source
            for other, positions in self._pieces
            if all(_found(positions[dim], index) >= 0 for dim, index in cell.items())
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
