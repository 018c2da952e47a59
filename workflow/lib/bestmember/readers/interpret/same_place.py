"""Checking that observations are of the forecasts' place, where both files say what that is.

Several stations are matched by label later, in the assembly. A file of one place needs no label, so
the name or position that it states would otherwise go unused.
"""

import re
from collections.abc import Sequence

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.interpret.nearest_points import has_positions
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import NEAR_KM, Point, distance_km
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import fold_label

# A station may be this far from the nearest point of the coarsest grid in common use, of 2.5°.
_FAR_KM = 250.0


def label_single_station(piece: Piece, stations: Sequence[str]) -> Piece:
    """Give observations of one place a `location`, from the names that their file states for it.

    A name that is among the forecasts' `stations` is preferred. Failing that, a piece with a
    position stays unlabelled, to be matched by it, and any other takes its first name.
    """
    if "location" in piece.labels or not piece.place_names:
        return piece
    known = set(map(_simplify, stations))
    names = sorted(piece.place_names.values(), key=lambda name: _simplify(name) not in known)
    # With no name in common, the assembly can still match a place by its position.
    if _simplify(names[0]) not in known and has_positions(piece):
        return piece
    return piece.with_labels(location=names[0])


def check_same_place(forecast: Piece, observed: Piece, log: ReadLog) -> None:
    """Compare the place of some observations with that of the forecasts.

    Raises `InputError` if the places clearly differ, and warns if they may.
    """
    if "location" in forecast.labels and "location" in observed.labels:
        _compare_stations(forecast, observed, log)
        return
    if max(len(piece.labels.get("location", ())) for piece in (forecast, observed)) > 1:
        return
    ours, theirs = _list_names(forecast), _list_names(observed)
    pairs = [(one, other) for one in ours.values() for other in theirs.values()]
    named_alike = any(_are_alike(*pair) for pair in pairs)
    here, there = _find_point(forecast), _find_point(observed)
    if here and there:
        away = float(distance_km(here, np.array(there.latitude), np.array(there.longitude)))
        problem = (
            f"The forecasts are for {here.label}, but the observations in {observed.source} are "
            f"from {there.label}, {away:,.0f} km away."
        )
        if away > _FAR_KM and not named_alike:
            raise InputError(
                f"{problem} Name the right file, or, if a position is wrong, leave its latitude "
                "unread with --ignore NAME."
            )
        if away > NEAR_KM:
            log.warn(f"{problem} Check that they belong together.")
    elif pairs and not named_alike:
        codes = [pair for pair in pairs if _are_rival_codes(*pair)]
        one, other = (codes or pairs)[0]
        key = next(key for key, name in theirs.items() if name == other)
        problem = (
            f"The forecasts are for {one}, but `{key}` in {observed.source} is {other}. Name the "
            f"right file, or, if they are one place, give --ignore '{key}'."
        )
        if codes:
            raise InputError(problem)
        log.warn(problem)


def _compare_stations(forecast: Piece, observed: Piece, log: ReadLog) -> None:
    """Warn if a station has the same label in both files, but lies far apart in them."""
    ours, theirs = _list_points(forecast), _list_points(observed)
    for name in ours.keys() & theirs.keys() if len(ours) <= 10_000 else ():
        there = theirs[name]
        away = distance_km(ours[name], np.array(there.latitude), np.array(there.longitude))
        if _FAR_KM < away < np.inf:
            log.warn(
                f"{name} lies at {ours[name].label} in the forecasts, but at {there.label} in "
                f"{observed.source}, {away:,.0f} km away. Check that it is one place."
            )
            return


def _list_points(piece: Piece) -> dict[str, Point]:
    if not has_positions(piece):
        return {}
    where = (np.ravel(piece.places[name]) for name in ("latitude", "longitude"))
    rows = zip(piece.labels["location"], *where, strict=False)
    return {name: Point(latitude, longitude) for name, latitude, longitude in rows}


def _find_point(piece: Piece) -> Point | None:
    if not has_positions(piece):
        return None
    where = [np.ravel(piece.places[name]) for name in ("latitude", "longitude")]
    if any(each.size != 1 or np.isnan(each[0]) for each in where):
        return None
    return Point(float(where[0][0]), float(where[1][0]))


def _list_names(piece: Piece) -> dict[str, str]:
    names = dict(piece.place_names)
    for label in piece.labels.get("location", ()):
        # A point that was picked from a grid is labelled by its position, which is no name.
        if label not in names.values() and not re.fullmatch(r"[\d.]+[NS] [\d.]+[EW]", label):
            names["location"] = label
    return names


def _simplify(name: str) -> str:
    return fold_label(name).lstrip("0")


def _are_alike(one: str, other: str) -> bool:
    """Tell whether two names may be one place's, as `Oslo` and `Oslo-Blindern` may."""
    words = [{*map(_simplify, re.findall(r"[^\W\d_]+|\d+", name))} for name in (one, other)]
    return words[0] <= words[1] or words[1] <= words[0]


def _are_rival_codes(one: str, other: str) -> bool:
    """Tell whether two names are codes of one form, as `01234567` and `07654321` are."""
    forms = {re.sub("[A-Z]", "A", re.sub(r"\d", "9", name)) for name in (one, other)}
    return len(forms) == 1 and not re.search("[a-z]{3}", one)
