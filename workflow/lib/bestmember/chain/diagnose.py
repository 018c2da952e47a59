"""Measure how reliably an archive's best members are found, and how its errors grow.

These are the data of Figs. 4, 5, 9 and 10 of Roulston and Smith (2003).
"""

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
    """Compute the fraction of false best members, and the spread and errors, at each lead.

    A best member is false if another member becomes the best when the next lead joins the search.

    Parameters
    ----------
    archive
        Forecasts with their observations.
    **options
        Keywords of `fit`, which set how best members are found.

    Returns
    -------
    `false_best_member` for each forecast and lead, and its mean `false_fraction`. The ensemble's
    `spread`, the `best_member_error` and any `best_guess_error` are in the archive's unit.
    """
    check_archive(archive, observed=True)
    chosen = Options(**options)

    def diagnose_block(block: Block) -> Fields:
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
    found = map_blocks(diagnose_block, archive, across=chosen.across, description="Diagnosing")
    return found.assign_attrs(ensemble_size=archive.sizes["member"])
