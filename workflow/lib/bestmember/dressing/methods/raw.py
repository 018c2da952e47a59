"""The ensemble undressed: a yardstick, and with `remove_bias` the bias-corrected ensemble."""

from bestmember.archive.series import Fields, Series
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Members
from bestmember.dressing.options import Options

USES_BEST_GUESS_ONLY = False


def fit(series: Series, options: Options) -> Fields:
    return {}


def predict(fitted: Fitted, series: Series, options: Options) -> Members:
    return Members(centres=series.forecast)
