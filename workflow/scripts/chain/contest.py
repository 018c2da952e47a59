"""Fit every method on the training forecasts, and score it on the validation forecasts."""

from bestmember.chain.contest import contest
from bestmember.pipeline.job import current_job

job = current_job()
job.write(contest(job.open("training"), job.open("validation"), **job.settings()))
