"""Telling the window from the values, where a file does not state it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.assembly.archive_axes import all_labels, further_labels
from bestmember.readers.assembly.joining import join
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.valid_times import HOUR
from bestmember.readers.interpret.window import Window, usual_statistic
from bestmember.readers.read_log import ReadLog

_FEW_LABELS = 12
# So many rises with no fall are no accident of the weather.
_TELLING_RISES = 30
_FLAGS = (
    "Give --window start for totals since the start, or --window step for those since the lead "
    "before."
)


def rises(pieces: Sequence[Piece]) -> int:
    """How often a sample of the values rises from lead to lead, or 0 if they ever fall."""
    labels = {
        dim: each if dim == "lead" else each[:: -(-len(each) // _FEW_LABELS)]
        for dim, each in all_labels(pieces).items()
    }
    if len(labels["lead"]) < 2:
        return 0
    values = join(pieces, labels).to_numpy()
    steps = np.diff(values)
    # Packing rounds each total on its own.
    noise = 2e-3 * np.abs(values[..., 1:])
    return 0 if np.any(steps < -noise) or np.any(values < 0) else int(np.sum(steps > noise))


def with_likely_windows(
    forecasts: Sequence[Piece], observed: Sequence[Piece], account: ReadLog
) -> list[Piece]:
    """Totals over an unstated window get the one that their values show. Silence stays silence."""
    first = forecasts[0]
    if all(piece.window and piece.window.sure for piece in forecasts):
        return list(forecasts)
    if not any(piece.window for piece in forecasts):
        if usual_statistic(first.quantity) == "sum":
            _check_not_accumulated(forecasts, observed, account)
            _check_same_step(forecasts, observed, account)
        return list(forecasts)
    window = None
    unsure = any(piece.window and not piece.window.sure for piece in forecasts)
    if unsure and len({lead for piece in forecasts for lead in piece.labels["lead"]}) > 1:
        window = Window("sum", np.inf if rises(forecasts) else None)
        account.doubt(
            f"`{first.name}` holds totals, over a window that the file does not state. By their "
            f"values they were read as since the {'start' if window.hours else 'lead before'}. "
            f"{_FLAGS} GEFS needs --window resets:6h."
        )
    return [replace(p, window=window) if p.window and not p.window.sure else p for p in forecasts]


def _check_not_accumulated(
    forecasts: Sequence[Piece], observed: Sequence[Piece], account: ReadLog
) -> None:
    first, count = forecasts[0], rises(forecasts)
    beside = [piece for piece in observed if "lead" in piece.labels]
    if count < 3 or (beside and rises(beside)):
        return
    problem = f"The forecasts in {first.source} never fall from one lead to the next"
    advice = f"{_FLAGS} If they are no totals, give --window none."
    if first.quantity.kind and observed and count >= _TELLING_RISES:
        raise InputError(f"{problem}, and the file does not say what time they cover. {advice}")
    if first.quantity.kind or (observed and count >= _TELLING_RISES):
        account.doubt(f"{problem}, and may be totals since the start. {advice}")


def _check_same_step(
    forecasts: Sequence[Piece], observed: Sequence[Piece], account: ReadLog
) -> None:
    """Rain every 6 hours is seldom over the same time as a gauge that is read once a day."""
    labels = all_labels(forecasts)
    series = [piece for piece in observed if "valid" in piece.labels and not piece.window]
    if not (forecasts[0].quantity.is_rain and series and len(labels["lead"]) > 1):
        return
    ours, theirs = np.diff(labels["lead"]).min(), usual_step(series, further_labels(labels))
    if theirs and theirs != ours:
        account.doubt(
            f"The forecasts of rain come every {ours:g} h and the observations every {theirs:g} h, "
            f"and neither says what time it covers. {_FLAGS} If both cover the same, give "
            "--window none."
        )


def usual_step(pieces: Sequence[Piece], further: Mapping[str, np.ndarray]) -> float | None:
    """The commonest time in hours between one observation of a place and the next."""
    stamps = np.unique(np.concatenate([piece.labels["valid"] for piece in pieces]))
    few = {dim: labels[:: -(-len(labels) // _FEW_LABELS)] for dim, labels in further.items()}
    known = join(pieces, {**few, "valid": stamps}).notnull().to_numpy().reshape(-1, len(stamps))
    steps = np.concatenate([np.diff(stamps[row]) for row in known]) / HOUR
    return float(pd.Series(steps).mode()[0]) if steps.size else None
