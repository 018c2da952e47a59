"""Figs. 2 and 3: the closure, and the forecasts that it gives."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures

job = current_job()
printed = job.settings("alpha", "beta")
job.write(figures.closure(job.open("truth"), job.read("closure"), **printed), "fig02_closure")
job.write(figures.exact_starts(job.read("exact_starts")), "fig03_exact_starts")
