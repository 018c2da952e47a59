"""The ensemble undressed: a yardstick, and with `remove_bias` the bias-corrected ensemble."""

from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Members
from bestmember.dressing.options import Options


def fit(block: Block, options: Options) -> Fields:
    """Store nothing, since the raw ensemble has no parameters."""
    return {}


def predict(fitted: Fitted, block: Block, options: Options) -> Members:
    """Return the members as they are, each equally likely."""
    return Members(centres=block.forecast)


METHOD = Method(fit=fit, predict=predict)
