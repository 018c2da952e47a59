"""The ensemble undressed: a yardstick, and with `remove_bias` the bias-corrected ensemble."""

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Members
from bestmember.dressing.options import Options


def fit(block: Block, options: Options) -> Fields:
    return {}


def predict(fitted: Fitted, block: Block, options: Options) -> Members:
    return Members(centres=block.forecast)


METHOD = Method(fit=fit, predict=predict)
