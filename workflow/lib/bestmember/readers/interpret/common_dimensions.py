"""Giving the forecasts of all files the same dimensions, lead unit and calendar."""

from collections.abc import Sequence
from dataclasses import replace

from bestmember.archive.calendars import MONTHS
from bestmember.errors import InputError
from bestmember.readers.interpret.file_labels import (
    labelled_by_file,
    members_by_name,
    without_summary_files,
)
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.nearest_points import has_positions
from bestmember.readers.interpret.positions import point_label
from bestmember.readers.interpret.spellings import with_one_spelling
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_list


def with_common_dimensions(
    pieces: Sequence[Piece], options: ReaderOptions, account: ReadLog
) -> list[Piece]:
    """Files of different points become locations, and a lone run becomes a member."""
    if not any(piece.role == "forecast" for piece in pieces):
        pieces = [replace(p, role="forecast") if p.role == "best_guess" else p for p in pieces]
    if not any(piece.role == "forecast" for piece in pieces):
        raise InputError(
            " ".join(["The input holds no forecasts.", *account.guesses])
            + " Give the members' own values, or name them with --variable NAME."
        )
    if options.each_file == "location":
        pieces = labelled_by_file(pieces, "location", account)
    for dim in dict.fromkeys(dim for piece in pieces for dim in piece.tags):
        pieces = _told_apart(pieces, dim, [piece.tags.get(dim) for piece in pieces])
    pieces = _told_apart(pieces, "location", [*map(_point, pieces)])
    forecasts = [piece for piece in pieces if piece.role == "forecast"]
    if options.each_file == "member":
        forecasts = labelled_by_file(without_summary_files(forecasts, account), "member", account)
    else:
        forecasts = members_by_name(forecasts, account)
    forecasts = _all_with_members(forecasts, account)
    others = [piece for piece in pieces if piece.role != "forecast"]
    for piece in (*forecasts, *others):
        if piece.role != "observed":
            _check_alike(forecasts[0], piece)
    return with_one_spelling([*forecasts, *others], account)


def _all_with_members(forecasts: list[Piece], account: ReadLog) -> list[Piece]:
    """A lone run is member 0. Beside an ensemble, it may as well be that ensemble's mean."""
    if 0 < sum("member" in piece.labels for piece in forecasts) < len(forecasts):
        forecasts = without_summary_files(forecasts, account)
        if lone := dict.fromkeys(p.source for p in forecasts if "member" not in p.labels):
            account.guess(
                f"A run with no number was taken for member 0, in {format_list(lone, 3)}."
            )
    return [p if "member" in p.labels else p.labelled(member="0") for p in forecasts]


def _point(piece: Piece) -> str | None:
    if not has_positions(piece) or piece.places["latitude"].ndim or piece.places["longitude"].ndim:
        return None
    return point_label(float(piece.places["latitude"]), float(piece.places["longitude"]))


def _told_apart(pieces: Sequence[Piece], dim: str, own: Sequence[str | None]) -> list[Piece]:
    """A label of a whole file becomes a dimension if the files differ in it."""
    labels = [
        None if dim in piece.labels else label for piece, label in zip(pieces, own, strict=True)
    ]
    if len(set(labels) - {None}) < 2 and not any(dim in piece.labels for piece in pieces):
        return list(pieces)
    return [
        piece.labelled(**{dim: label}) if label else piece
        for piece, label in zip(pieces, labels, strict=True)
    ]


def _check_alike(first: Piece, piece: Piece) -> None:
    lacking = first.labels.keys() - piece.labels.keys() - {"member"}
    # One best guess can stand beside the ensembles of several models.
    lacking &= lacking if piece.role == "forecast" else {"location", "latitude", "longitude"}
    for dim in sorted(lacking | (piece.labels.keys() - first.labels.keys())):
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
