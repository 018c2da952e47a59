"""Dress the single best guess with its own past errors (Roulston and Smith 2003).

This is best-member dressing of an ensemble of one.
"""

from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method, best_member
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.errors import InputError


def single_forecast(block: Block) -> np.ndarray:
    """Return a block's best guess `(init, space)`, or its only member if it has just one.

    `InputError` is raised for a larger ensemble without a best guess.
    """
    if block.best_guess is not None:
        return block.best_guess
    if block.forecast.shape[1] == 1:
        return block.forecast[:, 0]
    raise InputError(
        "This method dresses a single best guess, and the forecasts have none. Add a `best_guess` "
        "variable or column, or choose a method for ensembles, such as best-member."
    )


def fit(block: Block, options: Options) -> Fields:
    """Store the errors `(case, space)` of the best guess: observation minus forecast."""
    errors = block.observed - single_forecast(block)
    return {
        "error": variable(("case", "space"), errors, "verification minus best guess", block.units)
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Dress the best guess with its own past errors, and ignore the ensemble."""
    alone = replace(block, forecast=single_forecast(block)[:, None])
    return best_member.predict(fitted, alone, options)


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["season_days"],
    needs_best_guess=True,
    any_ensemble_size=True,
)
