"""Working out how long after a forecast's valid time its observation is complete."""

from collections.abc import Sequence

import numpy as np

from bestmember.archive.calendars import LONGEST_MONTH, MONTHS, add_leads
from bestmember.archive.observation_lag import ObservationLag
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.valid_times import DAY
from bestmember.readers.keywords import ReaderOptions


def find_observation_lag(
    observed: Sequence[Piece], first: Piece, options: ReaderOptions, *, by_window_end: bool
) -> ObservationLag:
    """Find when observations are complete, so that no forecast learns from one too early.

    Parameters
    ----------
    observed
        The observations, as their files label them.
    first
        A piece of the forecasts.
    options
        The reader's options.
    by_window_end
        Whether an observation that covers a window is matched by the end of that window.
    """
    if not observed or first.labels["init"].dtype.kind != "M":
        return ObservationLag()
    windows = [piece.window for piece in observed if piece.window]
    if first.time_units == MONTHS:
        # A season's mean verifies the month in its middle.
        lengths = [w.hours for w in windows if w.hours and LONGEST_MONTH < w.hours < np.inf]
        return ObservationLag(max(lengths, default=0) / 2)
    ahead = max((window.ahead for window in windows), default=0)
    hours = options.obs_tolerance / 60 + (0 if by_window_end else ahead)
    if not all("valid" in piece.labels for piece in observed) or (by_window_end and ahead):
        return ObservationLag(hours)
    stamps = np.concatenate([piece.labels["valid"] for piece in observed])
    valid = add_leads(first.labels["init"][:, None], first.labels["lead"])
    # Times that are all midnight are taken for dates, unless some forecast is valid at midnight.
    midnights = not _time_of_day(stamps).any() and _time_of_day(valid).all()
    if any(piece.dates_only for piece in observed) or midnights:
        return ObservationLag(hours, float(_time_of_day(stamps.max())))
    return ObservationLag(hours)


def _time_of_day(times: np.ndarray) -> np.ndarray:
    return (times - np.datetime64(0, "s")) % DAY / np.timedelta64(1, "h")
