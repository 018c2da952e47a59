"""Forecast one season with every system of Table 2, and verify the forecasts.

The members would fill hundreds of megabytes, so only their scores are kept.
"""

import xarray as xr

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.cases import verify_season
from bestmember.studies.weather import Centre, Weather

job = current_job()
params, season = job.params, job.wildcards.season
atmosphere = job.settings("forcing", "truth_points", "analysis_error", "seed")
periods = (
    Weather(f"{season} training", params.training_cases, **atmosphere),
    Weather(f"{season} test", params.test_cases + 1, **atmosphere),
)


def archives(ensemble: str) -> list[xr.Dataset]:
    if ensemble == "MCEPS":
        centres = [Centre(**centre) for centre in params.centres]
        return [period.multi_centre(centres, params.analysis_correlation) for period in periods]
    points = params.eps_points if ensemble == "EPS" else params.heps_points
    return [period.ensemble(points, params.members) for period in periods]


cases = verify_season(archives, **job.settings("fit_on", "sector", "block_days"))
job.write(cases.expand_dims(season=[season]))
