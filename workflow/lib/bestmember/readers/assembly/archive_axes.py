"""Collecting the archive's labels from the pieces, and building the coordinates that store them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.calendars import MONTHS, STANDARD, convert_calendar
from bestmember.archive.layout import AS_READ, CORE_DIMS, make_archive, variable
from bestmember.errors import InputError
from bestmember.readers.interpret.members import sort_members
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import Point
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_count, format_list

# The names of dimensions and variables that fitted models and scores add.
_RESERVED_NAMES = {
    *("system", "score", "case", "rank", "group", "bin", "quantile", "threshold", "space"),
    *("resample", "hybrid", "error", "weight", "bias", "mean", "cases", "probability"),
}
_PLACE_UNITS = {"latitude": "degrees_north", "longitude": "degrees_east", "elevation": "m"}


def collect_labels(pieces: Sequence[Piece], *, keep_order: bool = False) -> dict[str, np.ndarray]:
    """Collect the labels that any of the pieces has, for each dimension in the archive's order.

    Starts and leads are sorted. So are numbered members, unless `keep_order` is true. Raises
    `InputError` if every label of some dimension is missing.
    """
    further = [dim for dim in pieces[0].labels if dim not in CORE_DIMS]
    in_file = list(pieces[0].values.dims)
    further.sort(
        key=lambda dim: ({"latitude": 1, "longitude": 2}.get(dim, 0), [*in_file, dim].index(dim))
    )
    labels = {}
    for dim in (*further, *(dim for dim in CORE_DIMS if dim in pieces[0].labels)):
        found = pd.unique(np.concatenate([piece.labels[dim] for piece in pieces]))
        found = found[~pd.isna(found)]
        if not found.size:
            raise InputError(f"Every {dim} in {pieces[0].source} is missing.")
        if dim == "member" and not keep_order:
            found = sort_members(found)
        labels[dim] = np.sort(found) if dim in ("init", "lead") else found
    return labels


def drop_unreal_starts(init: np.ndarray, first: Piece, log: ReadLog) -> np.ndarray:
    """Drop, with a warning, any start on a day that only a climate model's calendar has.

    The starts are in the calendar of the piece `first`. Raises `InputError` if none is left.
    """
    unreal = pd.isna(convert_calendar(init, first.calendar))
    if unreal.all():
        raise InputError(
            f"{first.source} starts on dates that only its model calendar knows, which is "
            f"{first.calendar}. An archive's starts are true dates."
        )
    if unreal.any():
        log.warn(
            f"Left out {format_count(unreal.sum(), 'start')} on days that only the "
            f"{first.calendar} calendar has."
        )
    return init[~unreal]


def rename_reserved_dims(archive: xr.Dataset, log: ReadLog) -> xr.Dataset:
    """Add `_label` to the name of any dimension, such as `score`, that results use themselves."""
    names = {dim: f"{dim}_label" for dim in archive.dims if dim in _RESERVED_NAMES}
    for old, new in names.items():
        log.note(f"The dimension `{old}` is called `{new}`.")
    return archive.rename(names)


def further_labels(labels: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Select the labels of the dimensions other than `init`, `member` and `lead`."""
    return {dim: labels[dim] for dim in labels if dim not in CORE_DIMS}


def collect_positions(
    pieces: Sequence[Piece], labels: Mapping[str, np.ndarray]
) -> dict[str, xr.Variable]:
    """Collect latitude, longitude and elevation from the pieces, along the archive's places.

    Where pieces disagree, the first wins. A coordinate that no piece knows is left out.
    """
    places = {}
    for name, units in _PLACE_UNITS.items():
        having = [piece for piece in pieces if name in piece.places]
        if not having:
            continue
        dims = [dim for dim in labels if dim in having[0].places[name].dims]
        dims = dims or [dim for dim in labels if dim == "location"]
        values = np.full([len(labels[dim]) for dim in dims], np.nan)
        for piece in reversed(having):
            at = [pd.Index(labels[dim]).get_indexer(piece.labels[dim]) for dim in dims]
            values[np.ix_(*at)] = piece.places[name].set_dims(dims).to_numpy()
        if not np.isnan(values).all():
            places[name] = variable(tuple(dims), values, name, units)
    return places


def list_station_points(
    places: Mapping[str, xr.Variable], labels: Mapping[str, np.ndarray]
) -> list[Point]:
    """List the archive's stations as named points; none for a grid, or without positions."""
    if not {"latitude", "longitude"} <= places.keys() or places["latitude"].dims != ("location",):
        return []
    where = zip(
        places["latitude"].values, places["longitude"].values, labels["location"], strict=True
    )
    return [Point(*point) for point in where]


def build_coordinates(
    labels: Mapping[str, np.ndarray], first: Piece, log: ReadLog
) -> dict[str, xr.Variable]:
    """Build the archive's coordinates, with their attributes, from the labels of its dimensions.

    The forecast piece `first` gives the calendar and the unit of the leads. Members are numbered
    from 0, and any other labels that they had are kept in `member_name`.
    """
    dated = labels["init"].dtype.kind == "M"
    members = labels["member"]
    shape = [len(labels[dim]) for dim in CORE_DIMS]
    if first.time_units == MONTHS:
        lead_units = MONTHS
    else:
        lead_units = "hours" if dated else first.time_units or "1"
    empty = make_archive(
        np.broadcast_to(math.nan, shape),
        init=convert_calendar(labels["init"], first.calendar),
        lead=labels["lead"],
        lead_units=lead_units,
    )
    coordinates = {str(name): axis.variable for name, axis in empty.coords.items()}
    if first.calendar != STANDARD:
        coordinates["lead"].attrs["model_calendar"] = first.calendar
    for dim, values in labels.items():
        if dim not in CORE_DIMS:
            values = values.astype(str) if values.dtype == object else values
            coordinates[dim] = xr.Variable(dim, values, {"long_name": dim})
    for dim in labels.keys() & {"quantile", "percentile", "statistic"} if len(members) == 1 else ():
        log.warn(
            f"Each {dim} was read as a forecast of its own, with one member. To dress or score "
            "an ensemble, give its members and not their summaries."
        )
    if members[0] == "control":
        log.note("The control is member 0.")
    if not all(label.isdigit() or label == "control" for label in members):
        log.note(f"The members, from 0, are {format_list(members)}.")
    if members.tolist() != [*map(str, range(len(members)))]:
        coordinates["member_name"] = variable("member", members.astype(str), "name of the member")
        coordinates["member_name"].attrs["comment"] = AS_READ
    return coordinates
