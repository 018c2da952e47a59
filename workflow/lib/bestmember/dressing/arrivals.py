"""Tell a method which earlier observations had arrived when each forecast started."""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.folds import to_elapsed_time
from bestmember.dressing.options import Options


def take_latest_known(values: np.ndarray, block: Block, options: Options) -> np.ndarray:
    """Give each forecast the value of the latest earlier one that had been verified by its start.

    Yesterday's one-day forecast can be verified today, but yesterday's two-day forecast cannot. So
    each lead looks back by its own length, and by the option `obs_delay`.

    Parameters
    ----------
    values
        `(init, space)`: anything computed from the observations of that start and earlier ones,
        such as the errors, or their running mean.
    block, options
        The arguments of the method's `fit` or `predict`.

    Returns
    -------
    An array `(init, space)`, which is NaN where no earlier forecast had been verified.
    """
    times, known = to_elapsed_time(block.init), np.full(np.shape(values), np.nan)
    order, waits = np.argsort(times), block.wait + options.obs_delay
    for wait in np.unique(waits):
        # The allowance is for rounding: 0.1 + 0.2 is not after 0.3.
        count = np.searchsorted(times[order], times - wait + 1e-9 * abs(wait), "right")
        count = np.minimum(count, np.searchsorted(times[order], times))  # never its own
        rows, columns = count > 0, waits == wait
        known[np.ix_(rows, columns)] = values[np.ix_(order[count[rows] - 1], columns)]
    return known
