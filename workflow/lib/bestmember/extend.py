"""All that a plug-in imports. `docs/own-method.md` and `docs/own-system.md` are the guides."""

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block
from bestmember.chain.contract import check_method
from bestmember.dressing.arrivals import take_latest_known
from bestmember.dressing.methods import Method
from bestmember.dressing.mixtures import Gaussian, Members, Resampled
from bestmember.dressing.options import Options
from bestmember.dynamics.ode import ODE
from bestmember.plugins.methods import add_plugin
from bestmember.twin.archives import simulate_archives

__all__ = [
    "ODE",
    "Block",
    "Gaussian",
    "Members",
    "Method",
    "Options",
    "Resampled",
    "add_plugin",
    "check_method",
    "simulate_archives",
    "take_latest_known",
    "variable",
]
