"""Measure the mean error of training forecasts, and subtract it, for the option `remove_bias`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.options import Options
from bestmember.util import averages


def fit_biases(block: Block, options: Options) -> Fields:
    """Compute the mean of forecast minus observation at each point of a block's `space`.

    Parameters
    ----------
    block
        Training forecasts with their observations.
    options
        Unless these ask for `remove_bias`, the result is empty.

    Returns
    -------
    `bias` for the ensemble mean, and `best_guess_bias` if the block has a best guess.
    """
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
    """Return a block whose forecasts are less the biases that a model holds, if any.

    Parameters
    ----------
    block
        The forecasts, which are not changed.
    fitted
        The block's share of a model. Its `bias` is taken from the members, and its
        `best_guess_bias` from the best guess.
    """
    if "bias" in fitted:
        block = replace(block, forecast=block.forecast - fitted["bias"])
    if "best_guess_bias" in fitted and block.best_guess is not None:
        block = replace(block, best_guess=block.best_guess - fitted["best_guess_bias"])
    return block


def remove_own_biases(block: Block, options: Options) -> Block:
    """Subtract a block's own mean errors from its forecasts, if `options.remove_bias`."""
    return subtract_biases(block, {name: f.data for name, f in fit_biases(block, options).items()})
