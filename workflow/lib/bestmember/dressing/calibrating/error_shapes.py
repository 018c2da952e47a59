"""Smooth the distribution of standardised errors at each point, and keep their trajectories.

A short archive has too few errors to give the tails. So the distribution is kept as smooth
quantiles, and each past trajectory says only where in it the error lay at each point.
"""

import numpy as np

from bestmember.dressing.error_archive import complete_trajectories
from bestmember.util.seeds import stream

#: The log odds at which quantiles are kept. They are also the logistic distribution's own.
LOG_ODDS = np.linspace(-8, 8, 129)
_TAIL = 0.75  # the slope beyond the largest error: between the normal's there and the logistic's
_FEWEST_ENTRIES = 1024


def blend_quantiles(errors: np.ndarray, prior: np.ndarray, worth: float) -> np.ndarray:
    """Compute the quantiles `(point, level)` of `errors(point, case)`, shrunk toward a prior.

    The levels are `LOG_ODDS`, and `prior` holds a quantile for each. The prior weighs as much as
    `worth` cases, so a point with that many errors lies halfway between it and its own quantiles.
    """
    ordered, counts = np.sort(errors), (~np.isnan(errors)).sum(1)
    blended = np.tile(prior, (len(errors), 1))
    for count in np.unique(counts[counts > 0]):
        rows, odds = counts == count, _log_odds(count)
        own = _interpolate_rows(LOG_ODDS, odds, ordered[rows, :count])
        own += _TAIL * (LOG_ODDS - LOG_ODDS.clip(odds[0], odds[-1]))
        blended[rows] += (own - prior) * count / (count + worth)
    return blended


def smooth_trajectories(
    errors: np.ndarray, quantiles: np.ndarray, series_count: int = 1
) -> np.ndarray:
    """Expand past error trajectories `(case, space)` to a smooth pool `(space, entry)`.

    Each trajectory is copied until there are at least 1,024 entries. At each point the entries keep
    the ranks of the past errors, and take evenly spaced values from `quantiles(level, space)`.
    `space` holds `series_count` series, and one with fewer entries than another is padded with NaN.
    """
    past = complete_trajectories(errors, series_count)
    counts = (
        (~np.isnan(past)).sum(1).reshape(series_count, -1).max(1).repeat(len(past) // series_count)
    )
    copies = -(-_FEWEST_ENTRIES // np.maximum(counts, 1))
    smooth = np.full((len(past), max(1, (copies * counts).max())), np.nan)
    for count in np.unique(counts[counts > 0]):
        rows = counts == count
        each = copies[rows][0]
        ranks = past[rows, :count].argsort(1, kind="stable").argsort(1)
        within = stream(0, "copies").permuted(np.tile(np.arange(each), (count, 1)), axis=1)
        places = np.arange(count)[:, None] * each + within
        values = _interpolate_rows(_log_odds(each * count)[places], LOG_ODDS, quantiles.T[rows])
        by_case = values[np.arange(len(ranks))[:, None], ranks]
        smooth[rows, : each * count] = by_case.reshape(len(ranks), -1)
    return smooth


def _interpolate_rows(wanted: np.ndarray, known: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Apply `np.interp(wanted, known, row)` to each of the rows."""
    position = np.interp(wanted, known, np.arange(len(known)))
    left = position.astype(np.intp)
    slopes = np.diff(rows, append=rows[:, -1:])
    return rows.take(left, 1) + slopes.take(left, 1) * (position - left)


def _log_odds(count: int) -> np.ndarray:
    below = np.arange(count) + 0.5
    return np.log(below / (count - below))
