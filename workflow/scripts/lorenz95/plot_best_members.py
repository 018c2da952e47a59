"""Figs. 4 and 5: false best members, and the growth of errors."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures

job = current_job()
diagnosis = job.open("diagnosis")
job.write(figures.false_best_members(diagnosis), "fig04_false_best_members")
job.write(figures.error_growth(diagnosis), "fig05_error_growth")
