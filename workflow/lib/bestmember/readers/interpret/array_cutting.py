"""Cutting an array into pieces in which each dimension has one plain list of labels.

A file's labels may vary along two dimensions, as valid times do by start and step. Two roles may
also share one dimension, as in a list of (start, lead) pairs.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.interpret.piece import Piece


def cut_into_pieces(piece: Piece, axes: Mapping[str, xr.Variable]) -> Iterator[Piece]:
    """Cut a piece until each axis runs along a dimension of its own, or is a single label.

    `axes` holds the labels of each role, along the dimensions of `piece.values`. In the pieces that
    are yielded, the dimensions are named after the roles and `labels` is filled in. Raises
    `InputError` if a dimension has no labels that tell its values apart.
    """
    axes = {role: drop_constant_dims(axis) for role, axis in axes.items()}
    dims = [dim for axis in axes.values() for dim in axis.dims]
    shared = [dim for dim in dims if dims.count(dim) > 1]
    shared = shared or [axis.dims[0] for axis in axes.values() if axis.ndim > 1]
    if shared:
        dim = min(shared, key=lambda dim: piece.values.sizes[dim])
        for index in range(piece.values.sizes[dim]):
            values, *cut = (
                part.isel({dim: index}, missing_dims="ignore")
                for part in (piece.values, *axes.values())
            )
            places = {
                k: v.isel({dim: index}, missing_dims="ignore") for k, v in piece.places.items()
            }
            part = replace(piece, values=values, places=places)
            for box in cut_into_pieces(part, dict(zip(axes, cut, strict=True))):
                yield from _drop_empty_leads(box) if axes.get("lead", values).ndim > 1 else [box]
        return
    roles = {axis.dims[0]: role for role, axis in axes.items() if axis.ndim}

    def rename_dims(variable: xr.Variable) -> xr.Variable:
        variable = variable.isel({dim: 0 for dim in variable.dims if dim not in roles})
        variable.dims = tuple(roles[dim] for dim in variable.dims)
        return variable

    for dim, size in piece.values.sizes.items():
        if dim not in roles and size > 1:
            raise InputError(
                f"The labels along `{dim}` in {piece.source} do not tell its values apart."
            )
    yield replace(
        piece,
        values=rename_dims(piece.values),
        labels={role: np.atleast_1d(axis.to_numpy()) for role, axis in axes.items()},
        places={name: rename_dims(place) for name, place in piece.places.items()},
    )


def drop_constant_dims(axis: xr.Variable) -> xr.Variable:
    """Drop the dimensions along which an array of labels does not change, keeping at least one."""
    for dim in axis.dims:
        if axis.ndim > 1 and axis.isel({dim: 0}).broadcast_equals(axis):
            axis = axis.isel({dim: 0})
    return axis


def _drop_empty_leads(piece: Piece) -> Iterator[Piece]:
    """Yield the piece without the leads at which it has no values, or nothing if it has none.

    An array of starts by valid times is mostly padding, which must not add leads to the archive.
    """
    if "lead" not in piece.values.dims:
        yield piece
        return
    filled = xr.Variable(piece.values.dims, ~np.isnan(piece.read({})))
    used = filled.any([dim for dim in filled.dims if dim != "lead"]).to_numpy()
    if used.any():
        yield piece.select("lead", np.flatnonzero(used))
