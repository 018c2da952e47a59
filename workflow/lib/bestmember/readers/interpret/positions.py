"""Positions on Earth: parsing them, naming them, and measuring the distances between them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bestmember.errors import InputError

_EARTH_RADIUS_KM = 6371.0
# Two positions this close may stand for one place.
NEAR_KM = 25.0
_DEGREES = r"\s*([+-]?\d+\.?\d*|[+-]?\.\d+)\s*°?\s*"
_POINT = re.compile(rf"(?:(.+)=)?{_DEGREES}([NS]?)\s*,{_DEGREES}([EW]?)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Point:
    """A position in degrees north and east, with an optional name."""

    latitude: float
    longitude: float
    name: str | None = None

    @property
    def label(self) -> str:
        """The point's name, or else its position as text, such as `52.1N 11.6E`."""
        return self.name or format_position(self.latitude, self.longitude)


def format_position(latitude: float, longitude: float) -> str:
    """Format a position as a label such as `52.1N 11.6W`, whichever way longitude is counted."""
    longitude = round((longitude + 180) % 360 - 180, 4)
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(round(latitude, 4)):.8g}{north} {abs(longitude):.8g}{east}"


def parse_point(given: str | Sequence[float]) -> Point:
    """Parse a point from `LAT,LON`, `NAME=LAT,LON` or a pair of numbers, or raise `InputError`."""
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
    """Compute the great-circle distance in km from a point to each of an array of positions.

    The positions are in degrees. One that is NaN gives infinity.
    """
    here, there = math.radians(point.latitude), np.radians(latitude)
    across = np.sin(np.radians(longitude - point.longitude) / 2) ** 2
    haversine = np.sin((there - here) / 2) ** 2 + math.cos(here) * np.cos(there) * across
    distance = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return np.where(np.isnan(distance), np.inf, distance)
