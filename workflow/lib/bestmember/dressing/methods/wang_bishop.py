"""Best-member errors, scaled so that the dressed ensemble has the right variance.

Wang and Bishop (2005), as eq. 3 of Fortin and Favre states it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, best_member
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, errors_of
from bestmember.dressing.variance_matching import bias_field, departures, where_flagged
from bestmember.util import averages

if TYPE_CHECKING:
    import xarray as xr

USES_BEST_GUESS_ONLY = False
SEASONAL = True


def fit(series: Block, options: Options) -> Fields:
    bias = bias_field(series, options)
    series = replace(series, forecast=series.forecast - bias.data)
    errors = errors_of(series, best_members(series, options))
    errors -= averages.mean(errors, 0)
    members, observed = departures(series, options)
    lacking = averages.mean(observed**2, 0) - averages.mean(averages.mean(members**2, 1), 0)
    variance = averages.mean(errors**2, 0)
    squared = np.divide(lacking, variance, out=np.zeros_like(lacking), where=variance > 0)
    omega = np.sqrt(np.maximum(squared, 0))
    return {
        "mean_error": bias,
        "omega": variable("space", omega, "factor on the best member's errors"),
        "overdispersive": variable(
            "space", (lacking < 0).astype(np.int8), "whether the method is not applicable"
        ),
        "error": variable(("case", "space"), omega * errors, "scaled error", series.units),
    }


def predict(fitted: Fitted, series: Block, options: Options) -> Resampled:
    unbiased = replace(series, forecast=series.forecast - fitted["mean_error"])
    return best_member.predict(fitted, unbiased, options)


def remarks(model: xr.Dataset) -> Iterator[str]:
    if where := where_flagged(model["overdispersive"]):
        yield (
            f"wang-bishop is not applicable {where}: the ensemble is already overdispersive, and "
            "is left undressed there. fortin-favre, kernel and emos can narrow it."
        )
