"""Matching observations to the forecasts' stations or grid."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from bestmember.archive.wording import listed
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.assembly.archive_axes import further_labels
from bestmember.readers.meaning.labelled_piece import Piece
from bestmember.readers.meaning.nearest_points import has_positions, pick_points
from bestmember.readers.meaning.positions import NEAR_KM, Point, distance_km


def match_places(
    piece: Piece, labels: Mapping[str, np.ndarray], points: Sequence[Point], account: Account
) -> Piece:
    """Observations relabelled with the forecasts' stations. `points` are where those stand."""
    ours = further_labels(labels)
    theirs = [dim for dim in piece.labels if dim not in ("init", "lead", "valid")]
    if points and has_positions(piece) and "location" not in theirs and set(theirs) - set(ours):
        piece = pick_points(piece, points, account)
    stations = ours.get("location")
    if "location" in piece.labels and stations is not None:
        return _relabelled(piece, location=_stations(piece, stations, points, account))
    if stations is not None and len(stations) == 1:
        return _relabelled(piece, location=stations)
    if stations is not None and points and has_positions(piece):
        piece = _relabelled(piece, location=np.array([piece.source], object))
        return _relabelled(piece, location=_stations(piece, stations, points, account))
    if len(piece.labels.get("location", ())) == 1 and not ours:
        values = piece.values.isel({"location": 0}, missing_dims="ignore")
        kept = {dim: piece.labels[dim] for dim in piece.labels if dim != "location"}
        return replace(piece, values=values, labels=kept)
    if "longitude" in ours and "longitude" in piece.labels:
        west = ours["longitude"].min() - 1e-3
        piece = _relabelled(piece, longitude=(piece.labels["longitude"] - west) % 360 + west)
    for dim in ("latitude", "longitude"):
        if dim in ours and dim in piece.labels:
            gaps = np.abs(piece.labels[dim][:, None] - ours[dim])
            same = np.where(gaps.min(1) < 1e-3, ours[dim][gaps.argmin(1)], piece.labels[dim])
            piece = _relabelled(piece, **{dim: same})
    return piece


def _relabelled(piece: Piece, **labels: np.ndarray) -> Piece:
    return replace(piece, labels={**piece.labels, **labels})


def _stations(
    piece: Piece, stations: np.ndarray, points: Sequence[Point], account: Account
) -> np.ndarray:
    """Each observing station's name among the forecasts': alike, or else close by."""

    def simple(label: str) -> str:
        # Spreadsheets drop the zeros of 01001.
        return label.casefold().lstrip("0")

    names = piece.labels["location"].copy()
    unmatched = set(stations) - set(names)
    alike = {simple(station): station for station in sorted(unmatched)}
    for index, name in enumerate(names):
        if name not in stations and simple(name) in alike:
            names[index] = alike.pop(simple(name))
    if set(names) & set(stations) or not points:
        return names
    if has_positions(piece):
        where = [np.atleast_1d(piece.places[name]) for name in ("latitude", "longitude")]
        distance = np.array([distance_km(point, *where) for point in points])
        for station, row in enumerate(distance):
            nearest = int(row.argmin())
            if row[nearest] <= NEAR_KM and distance[:, nearest].argmin() == station:
                account.note(
                    f"{stations[station]} takes the observations of {names[nearest]}, "
                    f"{row[nearest]:.0f} km away."
                )
                names[nearest] = stations[station]
    elif len(names) == len(points) == 1 and stations[0] == replace(points[0], name=None).label:
        account.note(f"{stations[0]} takes the observations of {names[0]}.")
        return stations
    return names


def check_places(
    pieces: Sequence[Piece], further: Mapping[str, np.ndarray], account: Account
) -> None:
    """Refuse observations that share no place with the forecasts."""
    for piece in pieces:
        theirs = [dim for dim in piece.labels if dim not in ("init", "lead", "valid")]
        if set(theirs) != set(further):
            raise InputError(
                f"The forecasts vary by {listed(further) or 'time alone'}, but the observations "
                f"in {piece.source} by {listed(theirs) or 'time alone'}. Pick points from a grid "
                "with --at NAME=LAT,LON, or name the stations' column with --column location=NAME."
            )
    for dim, ours in further.items():
        observed = pd.unique(np.concatenate([piece.labels[dim] for piece in pieces]))
        lacking = ours[~pd.Index(ours).isin(observed)]
        if len(lacking) == len(ours):
            raise InputError(
                f"No {dim} is common to the forecasts ({listed(ours, 5)}) and the observations "
                f"({listed(observed, 5)}). Give them the same labels, as --at NAME=LAT,LON does."
            )
        if len(lacking):
            account.doubt(f"There are no observations for the {dim} {listed(lacking, 5)}.")
