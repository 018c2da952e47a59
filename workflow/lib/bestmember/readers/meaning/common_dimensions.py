"""Giving the forecasts of all files the same dimensions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.meaning.labelled_piece import Piece
from bestmember.readers.meaning.nearest_points import has_positions
from bestmember.readers.meaning.positions import point_label


def with_common_dimensions(pieces: Sequence[Piece]) -> list[Piece]:
    """Files of different points become locations, and a lone run becomes a member."""
    if not any(piece.role == "forecast" for piece in pieces):
        pieces = [replace(p, role="forecast") if p.role == "best_guess" else p for p in pieces]
    if not any(piece.role == "forecast" for piece in pieces):
        raise InputError("The input holds no forecasts. Name them with --variable NAME.")
    points = [
        point_label(float(piece.places["latitude"]), float(piece.places["longitude"]))
        if has_positions(piece)
        and "location" not in piece.labels
        and not (piece.places["latitude"].ndim or piece.places["longitude"].ndim)
        else None
        for piece in pieces
    ]
    several = len(set(points) - {None}) > 1
    tidied = []
    for piece, point in zip(pieces, points, strict=True):
        labels = dict(piece.labels)
        if point and several:
            labels["location"] = np.array([point], object)
        if piece.role == "forecast":
            labels.setdefault("member", np.array(["0"], object))
        tidied.append(replace(piece, labels=labels))
    first = next(piece for piece in tidied if piece.role == "forecast")
    for piece in tidied:
        if piece.role != "observed":
            for dim in (piece.labels.keys() ^ first.labels.keys()) - {"member"}:
                has, lacks = (piece, first) if dim in piece.labels else (first, piece)
                raise InputError(
                    f"`{has.name}` in {has.source} varies by {dim}, but `{lacks.name}` in "
                    f"{lacks.source} does not. Give them the same layout."
                )
            if piece.labels["init"].dtype.kind != first.labels["init"].dtype.kind:
                raise InputError(f"Of {first.source} and {piece.source}, only one has dates.")
    return tidied
