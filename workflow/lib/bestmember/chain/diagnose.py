"""What an archive says about its best members: Roulston and Smith's Figs. 4, 5, 9 and 10."""

from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, variable
from bestmember.blocks.apply import map_blocks
from bestmember.blocks.block import Block, Fields
from bestmember.chain.fit import first_members
from bestmember.dressing.bias import unbiased
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, errors_of, false_best_members, omega
from bestmember.util import averages


def diagnose(archive: xr.Dataset, **options: Any) -> xr.Dataset:
    """The false-best-member fraction and the growth of spread and error, by lead.

    The keywords are those of `fit`. `false_best_member` holds the test's result for each forecast.
    """
    check_archive(archive, observed=True)
    chosen = Options(**options)

    def diagnose_series(series: Block) -> Fields:
        series = unbiased(series, chosen)
        false = false_best_members(series, chosen)
        errors = errors_of(series, best_members(series, chosen))
        sizes = {
            "spread": (omega(series.forecast), "root mean ensemble variance"),
            "best_member_error": (
                np.sqrt(averages.variance(errors, 0)),
                "standard deviation of the best member's error",
            ),
        }
        if series.best_guess is not None:
            rms = np.sqrt(averages.mean((series.best_guess - series.observed) ** 2, 0))
            sizes["best_guess_error"] = (rms, "root mean square error of the best guess")
        return {
            "false_best_member": variable(
                ("init", "series", "lead"),
                false.astype(np.float32),
                "whether the next lead unseats it",
            ),
            "false_fraction": variable(
                ("series", "lead"), averages.mean(false, 0), "fraction of false best members"
            ),
            **{name: variable("space", *size, series.units) for name, size in sizes.items()},
        }

    archive = first_members(archive, chosen.members)
    found = map_blocks(diagnose_series, archive, across=chosen.across, description="Diagnosing")
    return found.assign_attrs(ensemble_size=archive.sizes["member"])
