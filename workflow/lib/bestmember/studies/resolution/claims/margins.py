"""The margins of one prediction system over another, and the claims that they are positive."""

from typing import Unpack

import numpy as np
import xarray as xr

from bestmember.claims.estimates import Estimate, least, over_cells
from bestmember.claims.verdicts import Claims, Details
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, COST_LOSS, name_value

#: The panels of Figs. 7 to 10: Brier skill, and the value to three users.
FOUR_MEASURES = [BRIER_SKILL, *map(name_value, COST_LOSS[1:])]
#: The two of those users whose ratios of cost to loss the paper calls the smaller.
SENSITIVE_USERS = FOUR_MEASURES[1:3]
#: The days that are compared where the paper says that a gain grows through the forecast.
EARLY_DAYS, LATE_DAYS = slice(2, 4), slice(8, 10)

# Labels for cells.
BY_DAY = "day {lead:g}"
BY_SEASON_AND_DAY = "day {lead:g} in {season}"
BY_MEASURE_AND_DAY = "day {lead:g} ({measure})"


def compute_margin(measure: xr.DataArray, system: str, rival: str) -> xr.DataArray:
    """Return a measure of one prediction system less that of a rival, both taken from `system`."""
    return measure.sel(system=system, drop=True) - measure.sel(system=rival, drop=True)


def compute_margins(measure: xr.DataArray, system: str, rivals: list[str]) -> xr.DataArray:
    """Return a prediction system's margin over each of several rivals, along `system`."""
    return measure.sel(system=system, drop=True) - measure.sel(system=rivals)


def select_strongest_rival(margins: xr.DataArray) -> xr.DataArray:
    """Keep, in each cell, the margin over the rival along `system` that does best there.

    The rival is chosen in the sample itself, and is then the same in every bootstrap resample.
    """
    strongest = margins.isel(resample=0).fillna(np.inf).argmin("system")
    return margins.isel(system=strongest).drop_vars("system")


def select_winter(measures: xr.Dataset) -> xr.DataArray:
    """Return the four measures of each system in winter, the season of sections 4 to 6."""
    winter = measures["measures"].sel(season="winter", measure=FOUR_MEASURES)
    return winter.rename(valued="system")


def estimate_weakest(margins: xr.DataArray) -> Estimate:
    """Estimate the smallest margin among the cells that have a value."""
    cells = margins.stack(cell=[dim for dim in margins.dims if dim != "resample"])
    return least(cells.isel(cell=cells.isel(resample=0).notnull().data))


def add_margin_claim(
    claims: Claims,
    id: str,
    statement: str,
    margins: xr.DataArray,
    label: str,
    *,
    weakest: Estimate | None = None,
    **details: Unpack[Details],
) -> None:
    """Add the statement that a margin is positive in all of its cells, as two rows.

    The row `<id>_mean` judges the statement, on the mean over the cells. The row `<id>` holds the
    margin in the weakest cell, which earlier releases judged, and is not counted.

    Parameters
    ----------
    claims, id, statement, **details
        As for `Claims.above`. Both rows belong to the finding `id`, unless `details` names another.
    margins
        The margin in each cell, along `resample`.
    label
        The format of a cell's name, as `over_cells` takes it.
    weakest
        The value of the uncounted row, if it is not the smallest of `margins`.
    """
    details = {"finding": id, **details}
    claims.above(f"{id}_mean", statement, over_cells(margins, label=label), **details)
    claims.above(
        id,
        f"{statement} (the margin in the weakest case)",
        weakest or estimate_weakest(margins),
        finding=details["finding"],
        units=details.get("units", ""),
        superseded_by=f"{id}_mean",
    )
