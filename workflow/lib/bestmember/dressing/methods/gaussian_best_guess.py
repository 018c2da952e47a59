"""A normal distribution of fixed width about the unbiased best guess.

Buizza, Richardson and Palmer (2002), eq. 2.
"""

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.methods.best_guess import single_forecast
from bestmember.dressing.methods.gaussian import error_moments
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options


def fit(block: Block, options: Options) -> Fields:
    """Store the mean and the standard deviation of the best guess's error at each point."""
    return error_moments(single_forecast(block) - block.observed, block.units)


def predict(fitted: Fitted, block: Block, options: Options) -> Gaussian:
    """Return N(best guess − mean error, error deviation²) for each forecast."""
    return Gaussian(
        centres=(single_forecast(block) - fitted["mean_error"])[:, None],
        scale=fitted["error_deviation"][None, None],
    )


METHOD = Method(
    fit=fit, predict=predict, needs_best_guess=True, any_ensemble_size=True, independent_leads=True
)
