"""The distribution of standardised errors at each point, and their trajectories within it.

A short archive has too few errors to give the tails. So the distribution is kept as smooth
quantiles, and each past trajectory says only where in it the error lay at each point.
"""

import numpy as np

from bestmember.dressing.error_archive import whole_trajectories
from bestmember.seeds import stream

#: The log odds at which quantiles are kept. They are also the logistic distribution's own.
LOG_ODDS = np.linspace(-8, 8, 129)
_TAIL = 0.75  # the slope beyond the largest error: between the normal's there and the logistic's
_FEWEST_ENTRIES = 1024


def blended_quantiles(errors: np.ndarray, prior: np.ndarray, worth: float) -> np.ndarray:
    """The quantiles of the errors, drawn toward `prior` as if that were `worth` so many of them."""
    ordered = np.sort(errors[~np.isnan(errors)])
    if not len(ordered):
        return prior
    odds = _log_odds(len(ordered))
    own = np.interp(LOG_ODDS, odds, ordered) + _TAIL * (LOG_ODDS - LOG_ODDS.clip(odds[0], odds[-1]))
    return prior + (own - prior) * len(ordered) / (len(ordered) + worth)


def smooth_trajectories(errors: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """`(space, entry)`: copies of each trajectory of `errors(case, space)`, with the same ranks.

    At each point the entries are evenly spaced quantiles, from `quantiles(level, space)`.
    """
    past = whole_trajectories(errors)
    if not past.size:
        return np.full((len(past), 1), np.nan)
    copies = -(-_FEWEST_ENTRIES // past.shape[1])
    ranks = past.argsort(1, kind="stable").argsort(1)
    within = stream(0, "copies").permuted(np.tile(np.arange(copies), (past.shape[1], 1)), axis=1)
    odds = _log_odds(copies * past.shape[1])
    values = np.stack([np.interp(odds, LOG_ODDS, column) for column in quantiles.T])
    places = ranks[..., None] * copies + within[ranks]
    return np.take_along_axis(values, places.reshape(len(past), -1), 1)


def _log_odds(count: int) -> np.ndarray:
    below = np.arange(count) + 0.5
    return np.log(below / (count - below))
