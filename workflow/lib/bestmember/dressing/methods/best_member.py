"""Dress every member with the errors of past best members (Roulston and Smith 2003)."""

from collections.abc import Iterator

import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.error_archive import dress_with_errors
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import (
    distance_terms,
    is_false_best_member,
    member_errors,
    pick_best_members,
)
from bestmember.util import averages

# The fraction of false best members above which a fit warns. The paper accepts a little over 0.2.
_MOST_FALSE = 0.3


def fit(block: Block, options: Options) -> Fields:
    """Find the best member of each training forecast, and store its errors `(case, space)`.

    The best member x has the least Σₖ (xₖ − yₖ)² / Ωₖ² over the leads k, for the observations y
    (Roulston and Smith 2003, eq. 1). Its position and the fraction of false best members are stored
    too.
    """
    terms = distance_terms(block, options)
    best = pick_best_members(terms)
    errors = member_errors(block, best)
    return {
        "best_member": variable(
            ("case", "series"), best, "position of the best member; -1 if there is none"
        ),
        "false_fraction": variable(
            "series",
            averages.mean(is_false_best_member(terms), 0),
            "fraction of best members that differ without the last variable",
        ),
        "error": variable(("case", "space"), errors, "verification minus best member", block.units),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Dress every member with the stored errors, from the same season if `season_days` is set."""
    return dress_with_errors(
        fitted["error"],
        block,
        trained=fitted["case"],
        season_days=options.season_days,
    )


def fit_warnings(model: xr.Dataset) -> Iterator[str]:
    """Yield a warning if over 30% of a model's best members depend on the last lead searched."""
    fraction = float(model["false_fraction"].mean())
    if fraction > _MOST_FALSE:
        yield (
            f"Best members are found in too few dimensions: {fraction:.0%} of them change with the "
            "last one, so their errors are too small. Add leads, search across stations or "
            "variables, or use wang-bishop or auto."
        )


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["omega", "search_leads", "season_days"],
    fit_warnings=fit_warnings,
)
