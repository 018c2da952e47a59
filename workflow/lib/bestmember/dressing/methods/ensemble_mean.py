"""Dress the ensemble mean with its own past errors.

This gains from averaging the members, but ignores their spread. So it is the control for any gain
that is put down to the ensemble's knowing which forecasts are more certain than others.
"""

from dataclasses import replace

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method, best_member
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.util import averages


def fit(block: Block, options: Options) -> Fields:
    """Store the errors `(case, space)` of the ensemble mean: observation minus forecast."""
    errors = block.observed - averages.mean(block.forecast, 1)
    name = "verification minus ensemble mean"
    return {"error": variable(("case", "space"), errors, name, block.units)}


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Dress the ensemble mean with its own past errors, whatever the ensemble's spread."""
    alone = replace(block, forecast=averages.mean(block.forecast, 1)[:, None])
    return best_member.predict(fitted, alone, options)


METHOD = Method(fit=fit, predict=predict, uses_options=["season_days"])
