"""The ensemble undressed: a yardstick, and with `remove_bias` the bias-corrected ensemble."""

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Members
from bestmember.dressing.options import Options

USES_BEST_GUESS_ONLY = False


def fit(series: Block, options: Options) -> Fields:
    return {}


def predict(fitted: Fitted, series: Block, options: Options) -> Members:
    return Members(centres=series.forecast)
