"""Dress the single best guess with its own past errors (Roulston and Smith 2003).

This is best-member dressing of an ensemble of one.
"""

from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, best_member
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.errors import InputError

USES_BEST_GUESS_ONLY = True
SEASONAL = True


def single_forecast(series: Block) -> np.ndarray:
    """The best guess, or the only member of an archive that has no other forecast."""
    if series.best_guess is not None:
        return series.best_guess
    if series.forecast.shape[1] == 1:
        return series.forecast[:, 0]
    raise InputError(
        "This method dresses a single best guess, and the forecasts have none. Add a `best_guess` "
        "variable or column, or choose a method for ensembles, such as best-member."
    )


def fit(series: Block, options: Options) -> Fields:
    errors = series.observed - single_forecast(series)
    return {
        "error": variable(("case", "space"), errors, "verification minus best guess", series.units)
    }


def predict(fitted: Fitted, series: Block, options: Options) -> Resampled:
    alone = replace(series, forecast=single_forecast(series)[:, None])
    return best_member.predict(fitted, alone, options)
