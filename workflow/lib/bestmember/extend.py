"""All that a plug-in imports. `docs/own-method.md` shows how to write a dressing method."""

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block
from bestmember.chain.contract import check_method
from bestmember.dressing.arrivals import take_latest_known
from bestmember.dressing.methods import Method
from bestmember.dressing.mixtures import Gaussian, Members, Resampled
from bestmember.dressing.options import Options
from bestmember.plugins.methods import add_plugin

__all__ = [
    "Block",
    "Gaussian",
    "Members",
    "Method",
    "Options",
    "Resampled",
    "add_plugin",
    "check_method",
    "take_latest_known",
    "variable",
]
