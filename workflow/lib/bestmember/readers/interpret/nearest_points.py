"""Picking the points nearest to given positions from a grid or a list of stations."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import NEAR_KM, Point, distance_km, format_position
from bestmember.readers.read_log import ReadLog
from bestmember.util.tiles import TILE_VALUES, tile_slices


def has_positions(piece: Piece) -> bool:
    """Tell whether a piece has both latitudes and longitudes."""
    return {"latitude", "longitude"} <= piece.places.keys()


def _estimate_cell_radius(latitude: np.ndarray, longitude: np.ndarray, nearest: int) -> float:
    """Estimate generously, in km, how far the cell of the grid point `nearest` extends."""
    here = Point(latitude.flat[nearest], longitude.flat[nearest])
    if latitude.ndim == 2:
        around = tuple(
            slice(max(i - 1, 0), i + 2) for i in np.unravel_index(nearest, latitude.shape)
        )
        return 0.75 * distance_km(here, latitude[around], longitude[around]).max()
    return float(np.sort(distance_km(here, latitude, longitude), axis=None)[:5].max())


def pick_points(piece: Piece, points: Sequence[Point], log: ReadLog) -> Piece:
    """Reduce a piece to the grid point or station nearest to each point, along `location`.

    The picked values are read into memory. Raises `InputError` if the piece has no positions, a
    point lies outside the area that it covers, or two points get the same label.
    """
    if not has_positions(piece):
        raise InputError(
            f"--at needs latitudes and longitudes, and `{piece.name}` in {piece.source} has none. "
            "Name them with --column latitude=NAME --column longitude=NAME."
        )
    space = {
        str(dim): size
        for dim, size in piece.values.sizes.items()
        if dim in piece.places["latitude"].dims or dim in piece.places["longitude"].dims
    }
    latitude, longitude = (
        piece.places[name].set_dims(space).to_numpy() for name in ("latitude", "longitude")
    )
    stations = "location" in piece.labels
    nearest, labels = [], []
    for point in points:
        distance = distance_km(point, latitude, longitude)
        index = int(distance.argmin())
        found, away = (
            format_position(latitude.flat[index], longitude.flat[index]),
            distance.flat[index],
        )
        if away > max(
            NEAR_KM, 0 if stations else _estimate_cell_radius(latitude, longitude, index)
        ):
            raise InputError(
                f"{point.label} lies outside what {piece.source} covers: the nearest point, "
                f"{found}, is {away:,.0f} km away. --at takes LAT,LON, with latitude first."
            )
        log.note(f"{point.label} takes the nearest point, {found}, {away:.0f} km away.")
        nearest.append(index)
        labels.append(point.name or (piece.labels["location"][index] if stations else point.label))
    if len(set(labels)) < len(labels):
        raise InputError("Two points of --at have the same name or station. Remove or rename one.")
    return replace(
        piece,
        values=_read_points(piece, space, np.array(nearest)),
        labels={dim: values for dim, values in piece.labels.items() if dim not in space}
        | {"location": np.array(labels, object)},
        places={
            "latitude": xr.Variable("location", [point.latitude for point in points]),
            "longitude": xr.Variable("location", [point.longitude for point in points]),
        },
    )


def _read_points(piece: Piece, space: dict[str, int], nearest: np.ndarray) -> xr.Variable:
    """Read the values at the flat positions `nearest` within the dimensions `space`.

    Only a few fields are read at a time, since GRIB decodes a whole field to give one value.
    """
    rest = {str(dim): size for dim, size in piece.values.sizes.items() if dim not in space}
    positions = np.unravel_index(nearest, tuple(space.values())) if space else ()
    bounding_box = {
        dim: slice(at.min(), at.max() + 1) for dim, at in zip(space, positions, strict=True)
    }
    inside = {
        dim: xr.Variable("location", at - at.min())
        for dim, at in zip(space, positions, strict=True)
    }
    result = xr.Variable(("location", *rest), np.empty((len(nearest), *rest.values()), piece.dtype))
    for tile in tile_slices(rest, 4 * TILE_VALUES // math.prod(space.values())):
        result[tile] = xr.Variable(piece.values.dims, piece.read_raw(tile | bounding_box)).isel(
            inside
        )
    return result
