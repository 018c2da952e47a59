"""The yardstick that ignores the forecast: past verifications, from the same season if it can."""

from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.error_archive import dressed_with, spans_the_year
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.util import averages

USES_BEST_GUESS_ONLY = True
SEASONAL = True

SEASON_DAYS = 30


def fit(series: Block, options: Options) -> Fields:
    return {"past": variable(("case", "space"), series.observed, "verification", series.units)}


def predict(fitted: Fitted, series: Block, options: Options) -> Resampled:
    verified = series.split_stations(~np.isnan(fitted["past"])).max(-1)
    zero = 0 * averages.mean(series.forecast, 1)[:, None]  # missing where the forecast is
    return dressed_with(
        fitted["past"],
        replace(series, forecast=zero),
        trained=fitted["case"],
        season_days=options.season_days or SEASON_DAYS,
        seasonal=bool(options.season_days) or spans_the_year(fitted["case"], verified, SEASON_DAYS),
    )
