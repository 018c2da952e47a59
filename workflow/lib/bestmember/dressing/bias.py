"""The mean error of the training period, which `remove_bias` takes from every forecast."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.options import Options
from bestmember.util import averages


def biases(series: Block, options: Options) -> Fields:
    """Those of the ensemble and the best guess; none unless the options ask for them."""
    if not options.remove_bias:
        return {}
    forecasts = {
        "bias": ("ensemble mean", averages.mean(series.forecast, 1)),
        "best_guess_bias": ("best guess", series.best_guess),
    }
    return {
        name: variable(
            "space",
            averages.mean(values - series.observed, 0),
            f"mean of {what} minus verification",
            series.units,
        )
        for name, (what, values) in forecasts.items()
        if values is not None
    }


def without_bias(series: Block, fitted: Mapping[str, np.ndarray]) -> Block:
    """The series less the biases in a model, if it has any."""
    if "bias" in fitted:
        series = replace(series, forecast=series.forecast - fitted["bias"])
    if "best_guess_bias" in fitted and series.best_guess is not None:
        series = replace(series, best_guess=series.best_guess - fitted["best_guess_bias"])
    return series


def unbiased(series: Block, options: Options) -> Block:
    """The series less its own biases, if the options ask for that."""
    return without_bias(series, {name: f.data for name, f in biases(series, options).items()})
