"""Figs. 7 and 8: skill against lead and against ensemble size."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures

job = current_job()
summary = job.read("summary")
job.write(figures.skill_by_lead(summary), "fig07_skill_by_lead")
job.write(figures.skill_by_size(summary), "fig08_skill_by_size")
