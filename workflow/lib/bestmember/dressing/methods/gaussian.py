"""A normal distribution about the unbiased ensemble mean, whose width follows the spread.

Buizza, Richardson and Palmer (2002), eq. 3.
"""

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options
from bestmember.util import averages


def error_moments(error: np.ndarray, units: str) -> Fields:
    """Compute the variables `mean_error` and `error_deviation` at each point of `space`.

    They are the mean and the standard deviation of `error(init, space)`, which is forecast minus
    observation, in `units`.
    """
    deviation = np.sqrt(averages.variance(error, 0))
    return {
        "mean_error": variable("space", averages.mean(error, 0), "mean error", units),
        "error_deviation": variable("space", deviation, "standard deviation of the error", units),
    }


def fit(block: Block, options: Options) -> Fields:
    """Store the mean and standard deviation of the ensemble mean's error, and the usual spread."""
    error = averages.mean(block.forecast, 1) - block.observed
    variance = np.where(np.isnan(error), np.nan, averages.variance(block.forecast, 1))
    spread = np.sqrt(averages.mean(variance, 0))
    return {
        **error_moments(error, block.units),
        "mean_spread": variable("space", spread, "root mean ensemble variance", block.units),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Gaussian:
    """Return N(mean − mean error, (error deviation × spread / usual spread)²) for each ensemble."""
    spread, usual = np.sqrt(averages.variance(block.forecast, 1)), fitted["mean_spread"]
    # With one member, or members that never differed, the spread says nothing.
    informative = (usual > 0) & ~np.isnan(spread)
    relative = np.divide(spread, usual, out=np.ones_like(spread), where=informative)
    return Gaussian(
        centres=(averages.mean(block.forecast, 1) - fitted["mean_error"])[:, None],
        scale=(relative * fitted["error_deviation"])[:, None],
    )


METHOD = Method(fit=fit, predict=predict, independent_leads=True)
