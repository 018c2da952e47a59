"""Forecast one season with every system of Table 2, and verify the forecasts.

The members would fill hundreds of megabytes, so only their scores are kept.
"""

from bestmember.chain.limits import ignore_range_warnings
from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.seasons import prepare_archives, verify_season

job = current_job()
ignore_range_warnings()
season, forecasting = job.wildcards.season, job.settings()
verifying = {name: forecasting.pop(name) for name in ("fit_on", "sector", "block_days")}
cases = verify_season(prepare_archives(season, **forecasting), **verifying)
job.write(cases.expand_dims(season=[season]))
