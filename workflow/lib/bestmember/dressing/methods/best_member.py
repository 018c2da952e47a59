"""Dress every member with the errors of past best members (Roulston and Smith 2003)."""

from collections.abc import Iterator

import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.error_archive import dressed_with
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import (
    distance_terms,
    errors_of,
    is_false_best_member,
    least_distant,
)
from bestmember.util import averages

USES_BEST_GUESS_ONLY = False
SEASONAL = True

# The paper accepts a little over 0.2 at Heathrow.
_MOST_FALSE = 0.3


def fit(series: Block, options: Options) -> Fields:
    terms = distance_terms(series, options)
    best = least_distant(terms)
    errors = errors_of(series, best)
    return {
        "best_member": variable(
            ("case", "series"), best, "position of the best member; -1 if there is none"
        ),
        "false_fraction": variable(
            "series",
            averages.mean(is_false_best_member(terms), 0),
            "fraction of best members that differ without the last variable",
        ),
        "error": variable(
            ("case", "space"), errors, "verification minus best member", series.units
        ),
    }


def predict(fitted: Fitted, series: Block, options: Options) -> Resampled:
    return dressed_with(
        fitted["error"],
        series,
        trained=fitted["case"],
        season_days=options.season_days,
    )


def remarks(model: xr.Dataset) -> Iterator[str]:
    fraction = float(model["false_fraction"].mean())
    if fraction > _MOST_FALSE:
        yield (
            f"Best members are found in too few dimensions: {fraction:.0%} of them change with the "
            "last one, so their errors are too small. Add leads, search across stations or "
            "variables, or use wang-bishop or auto."
        )
