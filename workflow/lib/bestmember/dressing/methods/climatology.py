"""The yardstick that ignores the forecast: past verifications, from the same season if it can."""

import numpy as np

from bestmember import averages
from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing.error_archive import dressed_with, spans_the_year
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options

USES_BEST_GUESS_ONLY = True
SEASONAL = True

_SEASON_DAYS = 30


def fit(series: Series, options: Options) -> Fields:
    return {"past": described(("case", "space"), series.observed, "verification", series.units)}


def predict(fitted: Fitted, series: Series, options: Options) -> Resampled:
    verified = fitted["case"][~np.isnan(fitted["past"]).all(1)]
    usual = _SEASON_DAYS if spans_the_year(verified, _SEASON_DAYS) else None
    return dressed_with(
        fitted["past"],
        0 * averages.mean(series.forecast, 1)[:, None],  # missing where the forecast is
        trained=fitted["case"],
        init=series.init,
        season_days=options.season_days or usual,
    )
