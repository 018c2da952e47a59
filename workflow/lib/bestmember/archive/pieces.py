"""Pieces of an archive, one or more from each file, and the lazy array that joins them."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from bestmember.archive.units import convert_units
from bestmember.errors import InputError

BLOCK_VALUES = 4_000_000


@dataclass(frozen=True)
class Piece:
    """A labelled box of values, which may still be on disk.

    `labels` covers every dimension of `values`, and holds one label for each dimension on which
    the file has only a scalar. Observations on a time axis of their own have `valid` in place of
    `init` and `lead`.
    """

    role: str
    source: str
    name: str
    values: xr.Variable
    labels: Mapping[str, np.ndarray]
    units: str | None = None
    places: Mapping[str, xr.Variable] = field(default_factory=dict)
    missing: tuple[float, ...] = ()
    to_units: str | None = None
    time_units: str | None = None

    def select(self, dim: str, positions: np.ndarray) -> "Piece":
        chosen = {dim: positions}
        return replace(
            self,
            values=self.values.isel(chosen, missing_dims="ignore"),
            labels={**self.labels, dim: self.labels[dim][positions]},
            places={k: v.isel(chosen, missing_dims="ignore") for k, v in self.places.items()},
        )

    @property
    def dtype(self) -> np.dtype:
        return np.dtype("float32" if self.values.dtype == "float32" else "float64")

    def read(self, where: Mapping[str, Any]) -> np.ndarray:
        """Floats in the file's order, with missing codes blanked and units converted."""
        try:
            values = self.values.isel(where, missing_dims="ignore").to_numpy()
        except (OSError, RuntimeError) as error:
            raise InputError(f"{self.source} is damaged or cut short: {error}.") from error
        values = values.astype(self.dtype, copy=False)
        for code in self.missing:
            values = np.where(is_code(values, code), np.nan, values)
        if self.units and self.to_units:
            values = convert_units(values, self.units, self.to_units)
        return values


def is_code(values: np.ndarray, code: float) -> np.ndarray:
    """Where values equal a code, even one that has passed through float32."""
    if not math.isfinite(code):
        return values == code
    low, high = np.array([code]) + np.array([-1e-7, 1e-7]) * abs(code)
    return (values >= low) & (values <= high)


def agree(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Where two reports of one value can both be right, to float32's precision."""
    return np.isclose(first, second, rtol=2e-7, atol=0) | np.isnan(first) | np.isnan(second)


def blocks(sizes: Mapping[Any, int], values: int = BLOCK_VALUES) -> Iterator[dict[str, slice]]:
    """Cut an array, outer dimensions first, into blocks of at most so many values."""
    steps = {}
    for dim, size in reversed(list(sizes.items())):
        steps[dim] = max(1, min(size, values))
        values //= max(size, 1)
    for corner in itertools.product(*(range(0, size, steps[dim]) for dim, size in sizes.items())):
        yield {dim: slice(at, at + steps[dim]) for dim, at in zip(sizes, corner, strict=True)}


def shown(label: object) -> str:
    """A label as a message gives it."""
    if isinstance(label, np.datetime64):
        return np.datetime_as_string(label, "m").replace("T", " ")
    return f"{label:g}" if isinstance(label, float | np.floating) else str(label)


def join(pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]) -> xr.Variable:
    """Lay pieces on these labels, lazily. Gaps are NaN, and overlaps must agree."""
    return xr.Variable(tuple(labels), indexing.LazilyIndexedArray(_Mosaic(pieces, labels)))


def _without_repeats(piece: Piece) -> Iterator[Piece]:
    for dim, labels in piece.labels.items():
        repeated = pd.Index(labels).duplicated() if len(labels) > 1 else np.array([False])
        if repeated.any():
            for part in (~repeated, repeated):
                yield from _without_repeats(piece.select(dim, np.flatnonzero(part)))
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
        self._labels = dict(labels)
        self._pieces = [
            (part, {dim: pd.Index(part.labels[dim]).get_indexer(labels[dim]) for dim in labels})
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
            found = {dim: positions[dim][part] for dim, part in wanted.items()}
            targets = [np.flatnonzero(part >= 0) for part in found.values()]
            if not all(map(len, targets)):
                continue
            values = piece.read({dim: _compact(part[part >= 0]) for dim, part in found.items()})
            values = xr.Variable(piece.values.dims, values).set_dims(tuple(wanted)).to_numpy()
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
            if all(positions[dim][index] >= 0 for dim, index in cell.items())
        )
        where = ", ".join(f"{dim} {shown(self._labels[dim][i])}" for dim, i in cell.items())
        return InputError(
            f"Duplicate values of `{piece.name}` disagree in {' and '.join(list(sources)[:3])}: "
            f"{first:.7g} and {second:.7g} at {where}. Remove one, or, if they are different "
            "members or stations, label them so."
        )
