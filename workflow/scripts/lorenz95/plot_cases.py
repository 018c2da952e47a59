"""Figs. 1 and 6: single forecasts."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures

job = current_job()
job.write(figures.false_best_member(job.read("false_best")), "fig01_false_best_member")
job.write(figures.wide_and_tight(job.read("wide_and_tight")), "fig06_dressed_cases")
