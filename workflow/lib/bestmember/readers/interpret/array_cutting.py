"""Cutting an array whose labels are entangled, such as valid times by start, into plain boxes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.interpret.labelled_piece import Piece


def boxes(piece: Piece, axes: Mapping[str, xr.Variable]) -> Iterator[Piece]:
    """Cut an array until each of its axes runs along one dimension of its own, or none."""
    axes = {role: reduced(axis) for role, axis in axes.items()}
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
            for box in boxes(part, dict(zip(axes, cut, strict=True))):
                yield from _trimmed(box) if axes.get("lead", values).ndim > 1 else [box]
        return
    roles = {axis.dims[0]: role for role, axis in axes.items() if axis.ndim}

    def renamed(variable: xr.Variable) -> xr.Variable:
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
        values=renamed(piece.values),
        labels={role: np.atleast_1d(axis.to_numpy()) for role, axis in axes.items()},
        places={name: renamed(place) for name, place in piece.places.items()},
    )


def reduced(axis: xr.Variable) -> xr.Variable:
    """An axis without the dimensions along which it does not change."""
    for dim in axis.dims:
        if axis.ndim > 1 and axis.isel({dim: 0}).broadcast_equals(axis):
            axis = axis.isel({dim: 0})
    return axis


def _trimmed(piece: Piece) -> Iterator[Piece]:
    """A table of starts by valid times is mostly padding, which should add no leads."""
    if "lead" not in piece.values.dims:
        yield piece
        return
    filled = xr.Variable(piece.values.dims, ~np.isnan(piece.read({})))
    used = filled.any([dim for dim in filled.dims if dim != "lead"]).to_numpy()
    if used.any():
        yield piece.select("lead", np.flatnonzero(used))
