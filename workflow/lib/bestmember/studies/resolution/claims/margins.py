"""The differences between systems that the claims are about."""

import xarray as xr

from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, COST_LOSS, value_at

#: The panels of Figs. 7 to 10.
FOUR_MEASURES = [BRIER_SKILL, *map(value_at, COST_LOSS[1:])]
#: The "smaller" ratios of cost to loss among them.
SENSITIVE_USERS = FOUR_MEASURES[1:3]


def margin_of(measure: xr.DataArray, system: str, *rivals: str) -> xr.DataArray:
    """A system's margin over each of its rivals."""
    return measure.sel(system=system, drop=True) - measure.sel(system=list(rivals))


def defined(values: xr.DataArray) -> xr.DataArray:
    """The values along one dimension `cell`, less those that have no estimate."""
    cells = values.stack(cell=[dim for dim in values.dims if dim != "resample"])
    return cells.isel(cell=cells.isel(resample=0).notnull().data)


def in_winter(measures: xr.Dataset) -> xr.DataArray:
    """The four measures of each system in winter, the season of sections 4 to 6."""
    found = measures["measures"].sel(season="winter", measure=FOUR_MEASURES)
    return found.rename(valued="system")
