"""The mean error of the training period, which `remove_bias` takes from every forecast."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.options import Options
from bestmember.util import averages


def fit_biases(block: Block, options: Options) -> Fields:
    """Those of the ensemble and the best guess; none unless the options ask for them."""
    if not options.remove_bias:
        return {}
    forecasts = {
        "bias": ("ensemble mean", averages.mean(block.forecast, 1)),
        "best_guess_bias": ("best guess", block.best_guess),
    }
    return {
        name: variable(
            "space",
            averages.mean(values - block.observed, 0),
            f"mean of {what} minus verification",
            block.units,
        )
        for name, (what, values) in forecasts.items()
        if values is not None
    }


def subtract_biases(block: Block, fitted: Mapping[str, np.ndarray]) -> Block:
    """The series less the biases in a model, if it has any."""
    if "bias" in fitted:
        block = replace(block, forecast=block.forecast - fitted["bias"])
    if "best_guess_bias" in fitted and block.best_guess is not None:
        block = replace(block, best_guess=block.best_guess - fitted["best_guess_bias"])
    return block


def remove_own_biases(block: Block, options: Options) -> Block:
    """The series less its own biases, if the options ask for that."""
    return subtract_biases(block, {name: f.data for name, f in fit_biases(block, options).items()})
