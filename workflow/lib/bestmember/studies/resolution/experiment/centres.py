"""The multi-centre ensemble under several guesses at analyses that the paper does not describe."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import xarray as xr

from bestmember.chain.rows import Row, rows_of
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS
from bestmember.studies.resolution.experiment.seasons import FitOn, make_periods, verify_centres
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, Skill, pack_resamples
from bestmember.studies.weather import Centre
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler, ranged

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
    """Score MCEPS and MCEPSG in winter under each guess at the other centres' analysis errors.

    A guess is one of the `ratios` of their size to that of ECMWF's error, with one of their
    `correlations` with it. Further keywords go to `make_periods`. The result's variable `measures`
    has the dimensions analysis_ratio, analysis_correlation, measure, system, lead and resample.
    """
    periods = make_periods("winter", days=CENTRE_DAYS.stop, **season)
    sources = [Centre(**centre) for centre in centres]

    def measure_guess(ratio: float, correlation: float) -> xr.DataArray:
        training, test = (p.forecast_multi_centre(sources, correlation, ratio) for p in periods)
        return Skill(verify_centres(training, test, fit_on, block_days), resampler).measures

    found = along(
        "analysis_ratio",
        {
            r: along("analysis_correlation", {c: measure_guess(r, c) for c in correlations})
            for r in ratios
        },
    )
    return pack_resamples({"measures": (found, "Brier skill and value, with their resamples")})


def compute_centre_margins(skill: Skill, sweep: xr.Dataset) -> xr.DataArray:
    """Return the margin in Brier skill of each system that the paper finds better than a rival.

    The margins are means over days 2 to 6, for each guess of `sweep_centres` and each of the three
    comparisons that involve MCEPS (`centre_contest`), with their 95% ranges along `bound`.
    """
    swept, fixed = sweep["measures"].sel(measure=BRIER_SKILL), skill.brier.sel(season="winter")

    def average_skill(system: str) -> xr.DataArray:
        brier = (swept if system.startswith("MC") else fixed).sel(system=system)
        return brier.sel(lead=CENTRE_DAYS).mean("lead").reset_coords(drop=True)

    margins = {
        f"{one} over {other}": average_skill(one) - average_skill(other) for one, other in _CONTESTS
    }
    return ranged(along("centre_contest", margins))


def tabulate_centre_margins(summary: xr.Dataset) -> Iterator[Row]:
    """List a summary's margins over MCEPS, in one row for each comparison and guess."""
    table = summary["centre_margin"].rename(centre_contest="contest").to_dataset("bound")
    return rows_of(table, ("contest", "analysis_correlation", "analysis_ratio"))
