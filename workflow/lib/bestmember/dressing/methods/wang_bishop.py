"""Dress with best-member errors that are scaled to give the ensemble the right variance.

This is the method of Wang and Bishop (2005), as eq. 3 of Fortin and Favre states it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.methods import Fitted, Method, best_member
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, member_errors
from bestmember.dressing.variance_matching import bias_field, departures, describe_flagged
from bestmember.util import averages

if TYPE_CHECKING:
    import xarray as xr


def fit(block: Block, options: Options) -> Fields:
    """Store the best members' centred errors, times a factor omega at each point.

    omega² is the variance that the ensemble lacks, divided by the variance of those errors. It is 0
    where the ensemble is already too wide.
    """
    bias = bias_field(block, options)
    block = replace(block, forecast=block.forecast - bias.data)
    errors = member_errors(block, best_members(block, options))
    errors -= averages.mean(errors, 0)
    members, observed = departures(block, options)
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
        "error": variable(("case", "space"), omega * errors, "scaled error", block.units),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Subtract the mean error from every member, and dress it with the scaled errors."""
    unbiased = replace(block, forecast=block.forecast - fitted["mean_error"])
    return best_member.predict(fitted, unbiased, options)


def fit_warnings(model: xr.Dataset) -> Iterator[str]:
    """Yield a warning that names the leads at which the ensemble is too wide to be dressed."""
    if where := describe_flagged(model["overdispersive"]):
        yield (
            f"wang-bishop is not applicable {where}: the ensemble is already overdispersive, and "
            "is left undressed there. fortin-favre, kernel and emos can narrow it."
        )


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["omega", "search_leads", "season_days", "match"],
    fit_warnings=fit_warnings,
)
