"""Joining the pieces of many files into one lazy array."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.interpret.piece import Piece, agree
from bestmember.util.lazy import LazyArray

# Only this many labels of each dimension are kept for messages, so that pickles stay small.
_NAMED_LABELS = 10_000
_WORTH_NOT_COPYING = 2**20  # values


def join(pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> xr.Variable:
    """Join pieces into one lazy variable that has the given labels along each dimension.

    A cell that no piece fills is NaN, and a piece's values under other labels are ignored. Reading
    a cell on which two pieces disagree raises `InputError`.
    """
    distinct, repeats = dict(labels), {}
    for dim, each in labels.items():
        codes, found = pd.factorize(each, use_na_sentinel=False)
        if len(found) < len(each):
            distinct[dim], repeats[dim] = found, codes
    mosaic = _JoinedArray(pieces, distinct).wrap()
    return xr.Variable(tuple(labels), mosaic).isel(repeats)


def may_overlap(pieces: Sequence[Piece]) -> bool:
    """Tell whether any two pieces may give a value for the same cell."""
    dims = [
        dim
        for dim, labels in pieces[0].labels.items()
        if all(dim in piece.labels for piece in pieces)
        and not all(np.array_equal(piece.labels[dim], labels) for piece in pieces)
    ]
    axes = {
        dim: _make_index(np.concatenate([piece.labels[dim] for piece in pieces])).unique()
        for dim in dims
    }
    covered = np.zeros([len(axis) for axis in axes.values()], bool)
    for piece in pieces:
        box = np.ix_(
            *(axis.get_indexer(_make_index(piece.labels[dim])) for dim, axis in axes.items())
        )
        if covered[box].any():
            return True
        covered[box] = True
    return False


@dataclass(frozen=True)
class _Placement:
    """Where a piece's values go along one dimension of the joined array.

    The piece's positions `sources` go to the ascending positions `targets`. Both are None if the
    piece has the joined array's own labels, which keeps the pickles of a grid small.
    """

    targets: np.ndarray | None = None
    sources: np.ndarray | None = None

    @classmethod
    def from_labels(cls, own: np.ndarray, labels: np.ndarray, index: pd.Index) -> "_Placement":
        if np.array_equal(own, labels):
            return cls()
        targets = index.get_indexer(_make_index(own))
        sources = np.argsort(targets)[np.count_nonzero(targets < 0) :]
        return cls(targets[sources], sources)

    def locate(self, asked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find which of some ascending positions in the joined array the piece fills.

        Returns their indices in `asked`, and the matching positions in the piece.
        """
        if self.targets is None or self.sources is None:
            return np.arange(len(asked)), asked
        near = slice(*np.searchsorted(self.targets, [asked[0], asked[-1] + 1]))
        at = np.searchsorted(asked, self.targets[near])
        found = asked[at] == self.targets[near]
        return at[found], self.sources[near][found]


def _make_index(labels: np.ndarray) -> pd.Index:
    # Without `dtype=object`, pandas copies text into a type of its own, and back for every look-up.
    return pd.Index(labels, dtype=object if labels.dtype.kind in "OU" else None)


def _split_repeats(piece: Piece) -> Iterator[Piece]:
    """Split a piece that repeats a label into pieces in which every label occurs once."""
    for dim, labels in piece.labels.items():
        if len(labels) > 1 and pd.Index(labels).has_duplicates:
            codes = pd.factorize(labels, use_na_sentinel=False)[0]
            turns = pd.Series(codes).groupby(codes).cumcount().to_numpy()
            for turn in range(turns.max() + 1):
                yield from _split_repeats(piece.select(dim, np.flatnonzero(turns == turn)))
            return
    yield piece


def _slice_if_contiguous(positions: np.ndarray) -> slice | np.ndarray:
    # Slices are far quicker than lists of positions, on disk and in memory.
    if np.all(np.diff(positions) == 1):
        return slice(int(positions[0]), int(positions[-1]) + 1)
    return positions


def _drop_repeats(rising: np.ndarray) -> np.ndarray:
    rising = np.atleast_1d(rising)
    return rising[np.diff(rising, prepend=-1) > 0]


class _JoinedArray(LazyArray):
    """A lazy array over many pieces. xarray's own concatenation would need dask to stay lazy."""

    def __init__(self, pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> None:
        # Only messages need the labels.
        self._labels = {dim: each[:_NAMED_LABELS].copy() for dim, each in labels.items()}
        indexes = {dim: _make_index(each) for dim, each in labels.items()}
        self._pieces = [
            (
                replace(part, labels={}, places={}),
                {
                    dim: _Placement.from_labels(part.labels[dim], labels[dim], indexes[dim])
                    for dim in labels
                },
            )
            for piece in pieces
            for part in _split_repeats(piece)
        ]
        self.shape = tuple(map(len, labels.values()))
        self.dtype = np.result_type(*{piece.dtype for piece in pieces})

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        asked = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        # xarray has sorted the positions, but left their repeats.
        wanted = {dim: _drop_repeats(part) for dim, part in zip(self._labels, asked, strict=True)}
        shape = tuple(map(len, wanted.values()))
        result: np.ndarray | None = None
        for piece, placements in self._pieces if all(shape) else ():
            found = {dim: placements[dim].locate(part) for dim, part in wanted.items()}
            targets = [target for target, _ in found.values()]
            if not all(map(len, targets)):
                continue
            values = piece.read(
                {dim: _slice_if_contiguous(source) for dim, (_, source) in found.items()}
            )
            values = xr.Variable(piece.values.dims, values).set_dims(tuple(wanted)).to_numpy()
            box: Any = tuple(map(_slice_if_contiguous, targets))
            if not all(isinstance(part, slice) for part in box):
                box = np.ix_(*targets)
            elif result is None and values.shape == shape and self._can_keep(values, piece, found):
                result = values
                continue
            values = np.broadcast_to(values, tuple(map(len, targets)))
            if result is None:
                result = np.full(shape, np.nan, self.dtype)
            elif not np.isnan(earlier := result[box]).all():
                if len(clashes := np.argwhere(~agree(earlier, values))):
                    clash = clashes[0]
                    at = zip(wanted.items(), targets, clash, strict=True)
                    cell = {dim: part[target[index]] for (dim, part), target, index in at}
                    raise self._disagreement_error(piece, cell, earlier[*clash], values[*clash])
                values = np.where(np.isnan(values), earlier, values)
            result[box] = values
        if result is None:
            result = np.full(shape, np.nan, self.dtype)
        for axis, (part, once) in enumerate(zip(asked, wanted.values(), strict=True)):
            if part.size > once.size:
                result = result.take(np.searchsorted(once, part), axis)
        return result.reshape([part.size for part in asked if part.ndim])

    def _can_keep(
        self, values: np.ndarray, piece: Piece, found: Mapping[str, tuple[np.ndarray, np.ndarray]]
    ) -> bool:
        """Tell whether a large read needs no copy, because its memory is not the piece's own."""
        if values.size < _WORTH_NOT_COPYING or values.dtype != self.dtype:
            return False
        corner = {dim: _slice_if_contiguous(source[:1]) for dim, (_, source) in found.items()}
        return values.flags.writeable and not np.may_share_memory(values, piece.read(corner))

    def _disagreement_error(
        self, piece: Piece, cell: Mapping[str, int], first: float, second: float
    ) -> InputError:
        sources = dict.fromkeys(
            other.source
            for other, placements in self._pieces
            if all(placements[dim].locate(np.array([index]))[0].size for dim, index in cell.items())
        )
        where = piece.format_cell_labels(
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
