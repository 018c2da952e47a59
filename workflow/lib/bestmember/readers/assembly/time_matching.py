"""Matching observations to forecasts by valid time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from bestmember.archive.wording import shown
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.assembly.archive_axes import further_labels
from bestmember.readers.assembly.joining import join
from bestmember.readers.meaning.labelled_piece import Piece
from bestmember.readers.meaning.valid_times import later


def match_times(
    pieces: Sequence[Piece], labels: Mapping[str, np.ndarray], minutes: float, account: Account
) -> xr.Variable:
    """The observation for each start and lead, at most `minutes` from its valid time."""
    further = further_labels(labels)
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
