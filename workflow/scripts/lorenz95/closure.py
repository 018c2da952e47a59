"""Fit the closure of eq. 4, and forecast from exact initial states."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.forecasts import examine_closure

job = current_job()
settings = job.settings("model", "schedule", "closure")
closure, exact_starts = examine_closure(job.read("truth"), **settings)
job.write(closure, "closure")
job.write(exact_starts, "exact_starts")
