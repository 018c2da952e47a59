"""Putting a GRIB message's values in the order of the positions that ecCodes gives for them.

A message's *scanning order* says from which corner its values start, whether they run along rows or
columns, and whether every other row runs backwards. ecCodes returns the values as they are stored,
while its positions follow that order only in part, and differently for each kind of grid.
"""

from typing import Any

import numpy as np
import pandas as pd

# For these, the positions are two axes.
_REGULAR = ("regular_ll", "regular_gg")
# For these, the positions run in rows from the first point, to the east and to the north.
_PROJECTED = ("mercator", "lambert", "polar_stereographic")


def has_known_positions(message: Any) -> bool:
    """Tell whether ecCodes can place a message's points, which depends on their scanning order."""
    return message["gridType"] not in _PROJECTED or bool(
        message["jScansPositively"] and not message["iScansNegatively"]
    )


def read_longitudes(message: Any) -> np.ndarray:
    """Return a regular grid's longitudes in the order of its columns, which cfgrib would sort."""
    longitudes = np.unwrap(pd.unique(np.atleast_1d(message["longitudes"])), period=360)
    if longitudes.min() < -180:
        return longitudes + 360
    return longitudes - 360 if longitudes.max() > 360 else longitudes


def read_in_grid_order(message: Any) -> np.ndarray:
    """Decode a message's values as a flat array, in the order of its positions."""
    values, grid = np.atleast_1d(message["values"]), message["gridType"]
    columns, rows = message.get("Nx") or 0, message.get("Ny") or 0
    if columns * rows != values.size:
        return values
    by_column = message.get("jPointsAreConsecutive")
    field = values.reshape((columns, rows) if by_column else (rows, columns))
    if message.get("alternativeRowScanning"):
        field[1::2] = field[1::2, ::-1].copy()
    if by_column and grid in (*_REGULAR, *_PROJECTED):
        field = field.T
    return field.ravel()
