"""Inferring from the values what window of time they cover, where a file does not state it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from bestmember.errors import InputError
from bestmember.readers.assembly.archive_axes import collect_labels, further_labels
from bestmember.readers.assembly.joining import join
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.valid_times import HOUR
from bestmember.readers.interpret.window_spec import WindowSpec, guess_statistic
from bestmember.readers.read_log import ReadLog

# The values are sampled at no more than this many labels of each dimension.
_FEW_LABELS = 12
# This many rises with no fall show that the values accumulate, and are not chance.
_CONVINCING_RISES = 30
_ADVICE = (
    "Give --window start for totals since the start, or --window step for those since the lead "
    "before."
)


def _thin_labels(labels: np.ndarray) -> np.ndarray:
    return labels[:: math.ceil(len(labels) / _FEW_LABELS)]


def count_rises(pieces: Sequence[Piece]) -> int:
    """Count how often a sample of the values rises from one lead to the next.

    Totals since the start never fall and are never negative, so the count is 0 if these values do
    or are.
    """
    labels = {
        dim: each if dim == "lead" else _thin_labels(each)
        for dim, each in collect_labels(pieces).items()
    }
    if len(labels["lead"]) < 2:
        return 0
    values = join(pieces, labels).to_numpy()
    steps = np.diff(values)
    # Files round each total separately, so a tiny fall is no real one.
    noise = 2e-3 * np.abs(values[..., 1:])
    return 0 if np.any(steps < -noise) or np.any(values < 0) else int(np.sum(steps > noise))


def infer_windows(
    forecasts: Sequence[Piece], observed: Sequence[Piece], log: ReadLog
) -> list[Piece]:
    """Give a window to forecasts that are marked as totals, but do not say over what time.

    They are read as totals since the start if they never fall, and otherwise as totals since the
    previous lead. Forecasts that are not marked as totals get no window. If those look like totals
    all the same, there is a warning, or an `InputError` when the evidence is strong.
    """
    first = forecasts[0]
    if all(piece.window and piece.window.sure for piece in forecasts):
        return list(forecasts)
    if not any(piece.window for piece in forecasts):
        if guess_statistic(first.quantity) == "sum":
            _check_not_accumulated(forecasts, observed, log)
            _check_same_step(forecasts, observed, log)
        return list(forecasts)
    window = None
    unsure = any(piece.window and not piece.window.sure for piece in forecasts)
    if unsure and len({lead for piece in forecasts for lead in piece.labels["lead"]}) > 1:
        window = WindowSpec("sum", np.inf if count_rises(forecasts) else None)
        log.warn(
            f"`{first.name}` holds totals, over a window that the file does not state. By their "
            f"values they were read as since the {'start' if window.hours else 'lead before'}. "
            f"{_ADVICE} GEFS needs --window resets:6h."
        )
    return [replace(p, window=window) if p.window and not p.window.sure else p for p in forecasts]


def _check_not_accumulated(
    forecasts: Sequence[Piece], observed: Sequence[Piece], log: ReadLog
) -> None:
    first, count = forecasts[0], count_rises(forecasts)
    beside = [piece for piece in observed if "lead" in piece.labels]
    if count < 3 or (beside and count_rises(beside)):
        return
    problem = f"The forecasts in {first.source} never fall from one lead to the next"
    advice = f"{_ADVICE} If they are no totals, give --window none."
    if first.quantity.kind and observed and count >= _CONVINCING_RISES:
        raise InputError(f"{problem}, and the file does not say what time they cover. {advice}")
    if first.quantity.kind or (observed and count >= _CONVINCING_RISES):
        log.warn(f"{problem}, and may be totals since the start. {advice}")


def _check_same_step(forecasts: Sequence[Piece], observed: Sequence[Piece], log: ReadLog) -> None:
    """Warn if forecasts and observations of rain state no window, and come at different steps."""
    labels = collect_labels(forecasts)
    series = [piece for piece in observed if "valid" in piece.labels and not piece.window]
    if not (forecasts[0].quantity.is_rain and series and len(labels["lead"]) > 1):
        return
    ours, theirs = np.diff(labels["lead"]).min(), find_usual_step(series, further_labels(labels))
    if theirs and theirs != ours:
        log.warn(
            f"The forecasts of rain come every {ours:g} h and the observations every {theirs:g} h, "
            f"and neither says what time it covers. {_ADVICE} If both cover the same, give "
            "--window none."
        )


def find_usual_step(pieces: Sequence[Piece], further: Mapping[str, np.ndarray]) -> float | None:
    """Find the commonest number of hours between successive observations at one place.

    `further` holds the labels of the places. Returns None if no sampled place has two observations.
    """
    stamps = np.unique(np.concatenate([piece.labels["valid"] for piece in pieces]))
    few = {dim: _thin_labels(labels) for dim, labels in further.items()}
    known = join(pieces, {**few, "valid": stamps}).notnull().to_numpy().reshape(-1, len(stamps))
    steps = np.concatenate([np.diff(stamps[row]) for row in known]) / HOUR
    return float(pd.Series(steps).mode()[0]) if steps.size else None
