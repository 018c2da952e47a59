"""Giving the forecasts of all files the same dimensions, unit of leads and calendar."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bestmember.archive.calendars import MONTHS
from bestmember.errors import InputError
from bestmember.readers.interpret.file_labels import (
    drop_summary_files,
    label_by_file,
    label_members_by_file,
)
from bestmember.readers.interpret.nearest_points import has_positions
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.positions import format_position
from bestmember.readers.interpret.spellings import unify_spellings
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list


def unify_dimensions(pieces: Sequence[Piece], options: ReaderOptions, log: ReadLog) -> list[Piece]:
    """Label the pieces of all files so that they can be joined along the same dimensions.

    Files of different points get a `location`, files of different forecast systems get a dimension
    for those, and a forecast with no members becomes one member. Raises `InputError` if there are
    no forecasts, or if the files still differ in dimensions, calendar or unit of leads.
    """
    if not any(piece.role == "forecast" for piece in pieces):
        pieces = [replace(p, role="forecast") if p.role == "best_guess" else p for p in pieces]
    if not any(piece.role == "forecast" for piece in pieces):
        raise InputError(
            " ".join(["The input holds no forecasts.", *log.guesses])
            + " Give the members' own values, or name them with --variable NAME."
        )
    if options.each_file == "location":
        pieces = label_by_file(pieces, "location", log)
    for dim in dict.fromkeys(dim for piece in pieces for dim in piece.tags):
        pieces = _promote_to_dimension(pieces, dim, [piece.tags.get(dim) for piece in pieces])
    pieces = _promote_to_dimension(pieces, "location", [*map(_label_single_point, pieces)])
    forecasts = _unmark_lone_twins([piece for piece in pieces if piece.role == "forecast"])
    if options.each_file == "member":
        forecasts = label_by_file(drop_summary_files(forecasts, log), "member", log)
    else:
        forecasts = label_members_by_file(forecasts, log)
    forecasts = _ensure_members(forecasts, log)
    others = [piece for piece in pieces if piece.role != "forecast"]
    for piece in (*forecasts, *others):
        if piece.role != "observed":
            _check_same_layout(forecasts[0], piece)
    return unify_spellings([*forecasts, *others], log)


def _unmark_lone_twins(forecasts: list[Piece]) -> list[Piece]:
    """Reduce labels such as `1 negative` to their number, if no other member has that number."""
    plain = {
        x for piece in forecasts if not piece.has_twins for x in piece.labels.get("member", ())
    }

    def unmark(piece: Piece) -> Piece:
        labels = [x if x.split()[0] in plain else x.split()[0] for x in piece.labels["member"]]
        return piece.with_labels(member=np.array(labels, object))

    return [unmark(piece) if piece.has_twins else piece for piece in forecasts]


def _ensure_members(forecasts: list[Piece], log: ReadLog) -> list[Piece]:
    """Label each forecast that has no members as member 0.

    Beside an ensemble, such a file is left out instead if its name shows that it holds a summary.
    """
    if 0 < sum("member" in piece.labels for piece in forecasts) < len(forecasts):
        forecasts = drop_summary_files(forecasts, log)
        if lone := dict.fromkeys(p.source for p in forecasts if "member" not in p.labels):
            log.guess(
                f"A forecast with no number was taken for member 0, in {format_list(lone, 3)}."
            )
    return [p if "member" in p.labels else p.with_labels(member="0") for p in forecasts]


def _label_single_point(piece: Piece) -> str | None:
    if not has_positions(piece) or piece.places["latitude"].ndim or piece.places["longitude"].ndim:
        return None
    return format_position(float(piece.places["latitude"]), float(piece.places["longitude"]))


def _promote_to_dimension(
    pieces: Sequence[Piece], dim: str, own: Sequence[str | None]
) -> list[Piece]:
    """Turn a label that each whole piece has, given in `own`, into the dimension `dim`.

    Nothing changes if all those labels are equal and no piece has the dimension already.
    """
    labels = [
        None if dim in piece.labels else label for piece, label in zip(pieces, own, strict=True)
    ]
    if len(set(labels) - {None}) < 2 and not any(dim in piece.labels for piece in pieces):
        return list(pieces)
    return [
        piece.with_labels(**{dim: label}) if label else piece
        for piece, label in zip(pieces, labels, strict=True)
    ]


def _check_same_layout(first: Piece, piece: Piece) -> None:
    lacking = first.labels.keys() - piece.labels.keys() - {"member"}
    if piece.role != "forecast":
        # One best guess can serve the ensembles of several forecast systems, but not several
        # places.
        lacking &= {"location", "latitude", "longitude"}
    if differing := lacking | (piece.labels.keys() - first.labels.keys()):
        dim = min(differing)
        has, lacks = (piece, first) if dim in piece.labels else (first, piece)
        raise InputError(
            f"`{has.name}` in {has.source} varies by {dim}, but `{lacks.name}` in "
            f"{lacks.source} does not. Give them the same layout."
        )
    both = f"{first.source} and {piece.source}"
    dated = first.labels["init"].dtype.kind == "M"
    if dated != (piece.labels["init"].dtype.kind == "M"):
        raise InputError(f"Of {both}, only one has dates.")
    if piece.calendar != first.calendar:
        raise InputError(
            f"{both} have different calendars, {first.calendar} and {piece.calendar}, so their "
            "leads cannot be compared. Read each on its own."
        )
    units = [each.time_units for each in (first, piece)]
    if units[0] != units[1] and (MONTHS in units if dated else all(units)):
        raise InputError(
            f"The leads of {both} do not fit together: they are in {units[0] or 'hours'} and in "
            f"{units[1] or 'hours'}. Read each on its own, or correct the unit with --lead-units."
        )
