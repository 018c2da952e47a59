"""Matching the observations' stations or grid points to those of the forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.errors import InputError
from bestmember.readers.assembly.archive_axes import further_labels
from bestmember.readers.interpret.nearest_points import has_positions, pick_points
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import NEAR_KM, Point, distance_km
from bestmember.readers.read_log import ReadLog
from bestmember.readers.vocabulary import is_level
from bestmember.util.labels import NO_MATCH, match_labels
from bestmember.util.text import format_list

_PLACES = {"location", "latitude", "longitude"}


def match_places(
    piece: Piece, labels: Mapping[str, np.ndarray], points: Sequence[Point], log: ReadLog
) -> Piece:
    """Relabel a piece of observations with the forecasts' stations or grid coordinates.

    `labels` are the archive's labels, and `points` the positions of its stations, if known. Gridded
    observations are reduced to the grid points nearest to those.
    """
    ours = further_labels(labels)
    theirs = [dim for dim in piece.labels if dim not in ("init", "lead", "valid")]
    if points and has_positions(piece) and "location" not in theirs and set(theirs) - set(ours):
        piece = pick_points(piece, points, log)
    for dim in (set(theirs) & set(ours)) - _PLACES:
        piece = piece.with_labels(**{dim: _respell(piece.labels[dim], ours[dim], dim)})
    stations = ours.get("location")
    if "location" in piece.labels and stations is not None:
        return piece.with_labels(location=_match_stations(piece, stations, points, log))
    if stations is not None and len(stations) == 1:
        return piece.with_labels(location=stations)
    if stations is not None and points and has_positions(piece):
        piece = piece.with_labels(location=np.array([piece.source], object))
        return piece.with_labels(location=_match_stations(piece, stations, points, log))
    if len(piece.labels.get("location", ())) == 1 and not ours.keys() & _PLACES:
        return piece.slice_at("location", 0)
    if "longitude" in ours and "longitude" in piece.labels:
        west = ours["longitude"].min() - 1e-3
        piece = piece.with_labels(longitude=(piece.labels["longitude"] - west) % 360 + west)
    for dim in ("latitude", "longitude"):
        if dim in ours and dim in piece.labels:
            gaps = np.abs(piece.labels[dim][:, None] - ours[dim])
            same = np.where(gaps.min(1) < 1e-3, ours[dim][gaps.argmin(1)], piece.labels[dim])
            piece = piece.with_labels(**{dim: same})
    return piece


def _respell(observed: np.ndarray, forecast: np.ndarray, dim: str) -> np.ndarray:
    """Give each label of the observations the forecasts' spelling, if one of theirs matches."""
    positions = match_labels(observed, forecast, dim, strip_zeros=dim == "location")
    pairs = zip(observed, positions, strict=True)
    return np.array([own if at == NO_MATCH else forecast[at] for own, at in pairs], object)


def _match_stations(
    piece: Piece, stations: np.ndarray, points: Sequence[Point], log: ReadLog
) -> np.ndarray:
    """Give each observing station its name among the forecasts' stations, where it has one.

    Stations are matched by name. If no name matches at all, they are matched by position.
    """
    names = _respell(piece.labels["location"], stations, "location")
    if set(names) & set(stations) or not points:
        return names
    if has_positions(piece):
        where = [np.atleast_1d(piece.places[name]) for name in ("latitude", "longitude")]
        distance = np.array([distance_km(point, *where) for point in points])
        for station, row in enumerate(distance):
            nearest = int(row.argmin())
            if row[nearest] <= NEAR_KM and distance[:, nearest].argmin() == station:
                log.note(
                    f"{stations[station]} takes the observations of {names[nearest]}, "
                    f"{row[nearest]:.0f} km away."
                )
                names[nearest] = stations[station]
    elif len(names) == len(points) == 1 and stations[0] == replace(points[0], name=None).label:
        log.note(f"{stations[0]} takes the observations of {names[0]}.")
        return stations
    return names


def broadcast_piece(piece: Piece, further: Mapping[str, np.ndarray]) -> Piece:
    """Make a piece's values hold for every label of each dimension in `further` that it lacks."""
    return piece.with_labels(**{dim: further[dim] for dim in further if dim not in piece.labels})


def _check_dimensions(piece: Piece, further: Mapping[str, np.ndarray], spatial: set[str]) -> None:
    theirs = [dim for dim in piece.labels if dim not in ("init", "lead", "valid")]
    lacking = [dim for dim in further if dim not in theirs and len(further[dim]) > 1]
    extra = [dim for dim in theirs if dim not in further]
    if set(lacking) & spatial or (set(extra) & _PLACES and (further or "location" not in extra)):
        advice = (
            "Pick points from a grid with --at NAME=LAT,LON, or name the stations' column with "
            "--column location=NAME."
        )
    elif extra:
        advice = f"Keep the observations of one {extra[0]}, or label the forecasts with theirs."
    elif differing := [d for d in lacking if is_level(d) or d in ("variable", "replicate")]:
        advice = (
            f"Each {differing[0]} needs observations of its own: label them so, or keep the "
            "forecasts of one, as --variable NAME does."
        )
    else:
        return
    raise InputError(
        f"The forecasts vary by {format_list(further) or 'time alone'}, but the observations "
        f"in {piece.source} by {format_list(theirs) or 'time alone'}. {advice}"
    )


def broadcast_observations(
    pieces: Sequence[Piece],
    further: Mapping[str, np.ndarray],
    places: Mapping[str, xr.Variable],
    log: ReadLog,
    *,
    live: bool = False,
) -> list[Piece]:
    """Give the observations all the further dimensions of the forecasts.

    One set of observations may verify several forecast systems, but not several places, levels or
    variables. Raises `InputError` if it would have to, or if no label matches along some dimension.
    For `live` forecasts, which need no observations, the latter is only a warning.
    """
    if not pieces:
        return []
    spatial = _PLACES | {str(dim) for place in places.values() for dim in place.dims}
    for piece in pieces:
        _check_dimensions(piece, further, spatial)
        for dim in further.keys() - piece.labels.keys():
            log.guess(f"The same observations verify every {dim}.")
    pieces = [broadcast_piece(piece, further) for piece in pieces]
    for dim, ours in further.items():
        observed = pd.unique(np.concatenate([piece.labels[dim] for piece in pieces]))
        lacking = ours[~pd.Index(ours).isin(observed)]
        if len(lacking) == len(ours) and not live:
            raise InputError(
                f"No {dim} is common to the forecasts ({format_list(ours, 5)}) and the "
                f"observations ({format_list(observed, 5)}). Give them the same labels, as --at "
                "NAME=LAT,LON does."
            )
        if len(lacking):
            log.warn(f"There are no observations for the {dim} {format_list(lacking, 5)}.")
    return pieces
