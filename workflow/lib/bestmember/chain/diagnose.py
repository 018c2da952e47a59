"""What an archive says about its best members: Roulston and Smith's Figs. 4, 5, 9 and 10."""

from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, variable
from bestmember.blocks.apply import map_blocks
from bestmember.blocks.block import Block, Fields
from bestmember.chain.fit import first_members
from bestmember.dressing.bias import remove_own_biases
from bestmember.dressing.options import Options
from bestmember.dressing.search import best_members, false_best_members, member_errors, omega
from bestmember.util import averages


def diagnose(archive: xr.Dataset, **options: Any) -> xr.Dataset:
    """The false-best-member fraction and the growth of spread and error, by lead.

    The keywords are those of `fit`. `false_best_member` holds the test's result for each forecast.
    """
    check_archive(archive, observed=True)
    chosen = Options(**options)

    def diagnose_series(block: Block) -> Fields:
        block = remove_own_biases(block, chosen)
        false = false_best_members(block, chosen)
        errors = member_errors(block, best_members(block, chosen))
        sizes = {
            "spread": (omega(block.forecast), "root mean ensemble variance"),
            "best_member_error": (
                np.sqrt(averages.variance(errors, 0)),
                "standard deviation of the best member's error",
            ),
        }
        if block.best_guess is not None:
            rms = np.sqrt(averages.mean((block.best_guess - block.observed) ** 2, 0))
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
            **{name: variable("space", *size, block.units) for name, size in sizes.items()},
        }

    archive = first_members(archive, chosen.members)
    found = map_blocks(diagnose_series, archive, across=chosen.across, description="Diagnosing")
    return found.assign_attrs(ensemble_size=archive.sizes["member"])
