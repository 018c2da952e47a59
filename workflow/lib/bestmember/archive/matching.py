"""Matching observations to forecasts, by valid time and location."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.options import Account, listed
from bestmember.archive.pieces import Piece, join, shown
from bestmember.archive.points import NEAR_KM, Point, distance_km, has_positions, pick_points
from bestmember.archive.times import later
from bestmember.errors import InputError


def match_places(
    piece: Piece, labels: Mapping[str, np.ndarray], points: Sequence[Point], account: Account
) -> Piece:
    """Observations relabelled with the forecasts' stations. `points` are where those stand."""
    ours = {dim: labels[dim] for dim in labels if dim not in ("init", "member", "lead")}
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


def match_observations(
    pieces: Sequence[Piece], labels: Mapping[str, np.ndarray], minutes: float, account: Account
) -> xr.Variable:
    """The observation for each start and lead, at most `minutes` from its valid time."""
    further = {dim: labels[dim] for dim in labels if dim not in ("init", "member", "lead")}
    _check_places(pieces, further, account)
    valid = later(labels["init"][:, None], labels["lead"])
    for piece in pieces:
        if (_times(piece).dtype.kind == "M") != (valid.dtype.kind == "M"):
            raise InputError(
                f"Of the forecasts and the observations in {piece.source}, only one has dates."
            )
    cases = {**further, "init": labels["init"], "lead": labels["lead"]}
    if all(
        "valid" not in piece.labels and np.isin(piece.labels["init"], labels["init"]).any()
        for piece in pieces
    ):
        return join(pieces, cases)
    pieces = [part for piece in pieces for part in _by_valid_time(piece)]
    stamps = np.unique(np.concatenate([piece.labels["valid"] for piece in pieces]))
    stamps = stamps[~pd.isna(stamps)]
    needed, position = np.unique(valid, return_inverse=True)
    series = join(pieces, {**further, "valid": _stamps_for(needed, stamps, minutes, account)})
    values = series.to_numpy()[..., position.reshape(valid.shape)]
    return xr.Variable(tuple(cases), values)


def _times(piece: Piece) -> np.ndarray:
    return piece.labels["valid" if "valid" in piece.labels else "init"]


def _by_valid_time(piece: Piece) -> list[Piece]:
    if "valid" in piece.labels:
        return [piece]
    parts = []
    for index, lead in enumerate(piece.labels["lead"]):
        values = piece.values.isel({"lead": index}, missing_dims="ignore")
        values.dims = tuple("valid" if dim == "init" else dim for dim in values.dims)
        labels = {dim: piece.labels[dim] for dim in piece.labels if dim not in ("init", "lead")}
        labels["valid"] = later(piece.labels["init"], lead)
        parts.append(replace(piece, values=values, labels=labels))
    return parts


def _check_places(
    pieces: Sequence[Piece], further: Mapping[str, np.ndarray], account: Account
) -> None:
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


def _stamps_for(
    needed: np.ndarray, stamps: np.ndarray, minutes: float, account: Account
) -> np.ndarray:
    """The time stamp that stands for each valid time."""
    if not stamps.size:
        raise InputError("None of the observations has a time.")
    dated = needed.dtype.kind == "M"
    if minutes and dated:
        limit = pd.Timedelta(minutes=minutes)
        nearest = pd.Index(stamps).get_indexer(needed, method="nearest", tolerance=limit)
        needed = np.where(nearest >= 0, stamps[nearest], needed)
        account.note(f"Each forecast takes the nearest observation within {minutes:g} minutes.")
    if np.isin(needed, stamps).any():
        account.note("Observations were matched to the forecasts by valid time.")
        return needed
    if dated:
        days = needed.astype("datetime64[D]").astype(needed.dtype)
        daily = np.all(stamps == stamps.astype("datetime64[D]"))
        if daily and len(np.unique(days)) == len(days) and np.isin(days, stamps).any():
            account.doubt(
                "The observations have dates but no time of day, so each forecast was matched "
                "to the observation of the UTC day on which it is valid."
            )
            return days
    apart = needed[-1] < stamps[0] or stamps[-1] < needed[0]
    raise InputError(
        f"Forecasts and observations do not overlap in time: the forecasts are valid from "
        f"{shown(needed[0])} to {shown(needed[-1])}, and the observations run from "
        f"{shown(stamps[0])} to {shown(stamps[-1])}"
        + (
            ". Give observations for the forecasts' period, and check --date-order."
            if apart
            else ", but never at a valid time. Check --obs-timezone and --lead-units, "
            "or allow a gap with --obs-tolerance MINUTES."
        )
    )
