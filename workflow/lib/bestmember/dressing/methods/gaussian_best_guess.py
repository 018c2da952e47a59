"""A normal distribution of fixed width about the unbiased best guess.

Buizza, Richardson and Palmer (2002), eq. 2.
"""

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted
from bestmember.dressing.methods.best_guess import single_forecast
from bestmember.dressing.methods.gaussian import error_moments
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options

USES_BEST_GUESS_ONLY = True


def fit(series: Block, options: Options) -> Fields:
    return error_moments(single_forecast(series) - series.observed, series.units)


def predict(fitted: Fitted, series: Block, options: Options) -> Gaussian:
    return Gaussian(
        centres=(single_forecast(series) - fitted["mean_error"])[:, None],
        scale=fitted["error_deviation"][None, None],
    )
