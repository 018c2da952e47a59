"""A yardstick that ignores the forecast: past observations, from the same season if possible."""

from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.error_archive import dress_with_errors, spans_the_year
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.util import averages
from bestmember.util.missing import mask_missing

SEASON_DAYS = 30


def fit(block: Block, options: Options) -> Fields:
    """Store the training observations `(case, space)`."""
    return {"past": variable(("case", "space"), block.observed, "verification", block.units)}


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Forecast the training observations from within 30 days, or `season_days`, of the date.

    Without `season_days`, a series whose observations do not cover the year uses all of them. The
    result is missing wherever the ensemble is, so that all methods are scored on the same cases.
    """
    verified = block.split_stations(~np.isnan(fitted["past"])).max(-1)
    zero = mask_missing(0.0, averages.mean(block.forecast, 1)[:, None])
    return dress_with_errors(
        fitted["past"],
        replace(block, forecast=zero),
        trained=fitted["case"],
        season_days=options.season_days or SEASON_DAYS,
        seasonal=bool(options.season_days) or spans_the_year(fitted["case"], verified, SEASON_DAYS),
    )


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["season_days"],
    any_ensemble_size=True,
    seasonal_by_default=True,
)
