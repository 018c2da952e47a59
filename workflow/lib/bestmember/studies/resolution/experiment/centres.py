"""MCEPS under other guesses at the other centres' analyses, of which the paper says nothing."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import xarray as xr

from bestmember.chain.rows import Row, rows_of
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS
from bestmember.studies.resolution.experiment.seasons import FitOn, periods_of, verify_centres
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, Skill, stored
from bestmember.studies.weather import Centre
from bestmember.verification.alignment import along
from bestmember.verification.resampled import Resampler, ranged

#: The paper's three comparisons: the system that it finds better, and its rival.
_CONTESTS = (("HEPS", "MCEPS"), ("HEPSG", "MCEPSG"), ("MCEPS", "EPS"))


def sweep_centres(
    resampler: Resampler,
    *,
    centres: Sequence[Mapping[str, Any]],
    ratios: Sequence[float],
    correlations: Sequence[float],
    fit_on: FitOn,
    block_days: int,
    **season: Any,
) -> xr.Dataset:
    """The winter's resampled measures of MCEPS and MCEPSG. Other keywords go to `periods_of`."""
    periods, models = periods_of("winter", **season), [Centre(**centre) for centre in centres]

    def measures(ratio: float, correlation: float) -> xr.DataArray:
        archives = (period.multi_centre(models, correlation, ratio) for period in periods)
        training, test = (archive.sel(lead=slice(CENTRE_DAYS.stop)) for archive in archives)
        return Skill(verify_centres(training, test, fit_on, block_days), resampler).measures

    found = along(
        "analysis_ratio",
        {
            r: along("analysis_correlation", {c: measures(r, c) for c in correlations})
            for r in ratios
        },
    )
    return stored({"measures": (found, "Brier skill and value, with their resamples")})


def centre_margins(skill: Skill, sweep: xr.Dataset) -> xr.DataArray:
    """The paper's winner less its rival in Brier skill, over the days of MCEPS, with ranges."""
    swept, fixed = sweep["measures"].sel(measure=BRIER_SKILL), skill.brier.sel(season="winter")

    def of(system: str) -> xr.DataArray:
        brier = (swept if system.startswith("MC") else fixed).sel(system=system)
        return brier.sel(lead=CENTRE_DAYS).mean("lead").reset_coords(drop=True)

    margins = {f"{one} over {other}": of(one) - of(other) for one, other in _CONTESTS}
    return ranged(along("centre_contest", margins))


def margin_rows(summary: xr.Dataset) -> Iterator[Row]:
    """The same as a table."""
    table = summary["centre_margin"].rename(centre_contest="contest").to_dataset("bound")
    return rows_of(table, ("contest", "analysis_correlation", "analysis_ratio"))
