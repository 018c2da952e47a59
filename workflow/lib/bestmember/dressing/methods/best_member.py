"""Dress every member with the errors of past best members (Roulston and Smith 2003)."""

from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing.error_archive import dressed_with
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, errors_of

USES_BEST_GUESS_ONLY = False


def fit(series: Series, options: Options) -> Fields:
    best = best_members(series, options)
    errors = errors_of(series, best)
    return {
        "best_member": described("case", best, "position of the best member; -1 if there is none"),
        "error": described(
            ("case", "space"), errors, "verification minus best member", series.units
        ),
    }


def predict(fitted: Fitted, series: Series, options: Options) -> Resampled:
    return dressed_with(
        fitted["error"],
        series.forecast,
        trained=fitted["case"],
        init=series.init,
        season_days=options.season_days,
    )
