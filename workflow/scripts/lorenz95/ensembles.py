"""Forecast one period's best guesses and ensembles, and archive them with their verifications."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.forecasts import forecast_period

job = current_job()
refitted = job.read("closure") if job.input.closure else None
job.write(forecast_period(job.open("truth"), refitted, job.wildcards.period, **job.settings()))
