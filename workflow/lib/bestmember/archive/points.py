"""Picking points from a grid: regular, curvilinear or a plain list of stations."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from bestmember.archive.options import Account
from bestmember.archive.pieces import BLOCK_VALUES, Piece, blocks
from bestmember.errors import InputError

_EARTH_RADIUS_KM = 6371.0
NEAR_KM = 25.0
_DEGREES = r"\s*([+-]?\d+\.?\d*|[+-]?\.\d+)\s*°?\s*"
_POINT = re.compile(rf"(?:(.+)=)?{_DEGREES}([NS]?)\s*,{_DEGREES}([EW]?)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Point:
    latitude: float
    longitude: float
    name: str | None = None

    @property
    def label(self) -> str:
        return self.name or point_label(self.latitude, self.longitude)


def point_label(latitude: float, longitude: float) -> str:
    """A name for a point that is the same on either convention for longitude."""
    longitude = round((longitude + 180) % 360 - 180, 4)
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(round(latitude, 4)):.8g}{north} {abs(longitude):.8g}{east}"


def parse_point(given: str | Sequence[float]) -> Point:
    """A point from `LAT,LON`, `NAME=LAT,LON` or a pair of numbers."""
    text = given if isinstance(given, str) else ",".join(f"{part:.6f}" for part in given)
    match = _POINT.fullmatch(text)
    if match is None:
        raise InputError(f"--at {text} is not a point. Write LAT,LON or NAME=LAT,LON.")
    latitude = float(match[2]) * (-1 if match[3].upper() == "S" else 1)
    longitude = float(match[4]) * (-1 if match[5].upper() == "W" else 1)
    if abs(latitude) > 90 or not -180 <= longitude <= 360:
        raise InputError(
            f"--at {text} is not on Earth. Latitude comes first, from -90 to 90, "
            "then longitude, from -180 to 360."
        )
    return Point(latitude, longitude, match[1].strip() if match[1] else None)


def distance_km(point: Point, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Great-circle distances, infinite where a position is unknown."""
    here, there = math.radians(point.latitude), np.radians(latitude)
    across = np.sin(np.radians(longitude - point.longitude) / 2) ** 2
    haversine = np.sin((there - here) / 2) ** 2 + math.cos(here) * np.cos(there) * across
    distance = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return np.where(np.isnan(distance), np.inf, distance)


def has_positions(piece: Piece) -> bool:
    return {"latitude", "longitude"} <= piece.places.keys()


def _reach_km(latitude: np.ndarray, longitude: np.ndarray, nearest: int) -> float:
    """How far from a grid point its cell extends, generously."""
    here = Point(latitude.flat[nearest], longitude.flat[nearest])
    if latitude.ndim == 2:
        around = tuple(
            slice(max(i - 1, 0), i + 2) for i in np.unravel_index(nearest, latitude.shape)
        )
        return 0.75 * distance_km(here, latitude[around], longitude[around]).max()
    return float(np.sort(distance_km(here, latitude, longitude), axis=None)[:5].max())


def pick_points(piece: Piece, points: Sequence[Point], account: Account) -> Piece:
    """The values at the grid point or station nearest each point, along `location`."""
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
        found, away = point_label(latitude.flat[index], longitude.flat[index]), distance.flat[index]
        if away > max(NEAR_KM, 0 if stations else _reach_km(latitude, longitude, index)):
            raise InputError(
                f"{point.label} lies outside what {piece.source} covers: the nearest point, "
                f"{found}, is {away:,.0f} km away. --at takes LAT,LON, with latitude first."
            )
        account.note(f"{point.label} takes the nearest point, {found}, {away:.0f} km away.")
        nearest.append(index)
        labels.append(point.name or (piece.labels["location"][index] if stations else point.label))
    if len(set(labels)) < len(labels):
        raise InputError("Two points of --at have the same name or station. Remove or rename one.")
    return replace(
        piece,
        values=_gather(piece, space, np.array(nearest)),
        labels={dim: values for dim, values in piece.labels.items() if dim not in space}
        | {"location": np.array(labels, object)},
        places={
            "latitude": xr.Variable("location", [point.latitude for point in points]),
            "longitude": xr.Variable("location", [point.longitude for point in points]),
        },
    )


def _gather(piece: Piece, space: dict[str, int], nearest: np.ndarray) -> xr.Variable:
    """Read a few fields at a time, since GRIB decodes a whole field to give one value."""
    rest = {str(dim): size for dim, size in piece.values.sizes.items() if dim not in space}
    positions = np.unravel_index(nearest, tuple(space.values())) if space else ()
    window = {dim: slice(at.min(), at.max() + 1) for dim, at in zip(space, positions, strict=True)}
    inside = {
        dim: xr.Variable("location", at - at.min())
        for dim, at in zip(space, positions, strict=True)
    }
    result = xr.Variable(("location", *rest), np.empty((len(nearest), *rest.values()), piece.dtype))
    for block in blocks(rest, 4 * BLOCK_VALUES // math.prod(space.values())):
        result[block] = xr.Variable(piece.values.dims, piece.read(block | window)).isel(inside)
    return result
