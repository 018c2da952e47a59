"""Figs. 7, 8 and S1: skill against lead and against ensemble size, and where it comes from."""

from bestmember.pipeline.job import current_job
from bestmember.studies.controls.figure import gain_split
from bestmember.studies.lorenz95 import figures

job = current_job()
summary = job.read("summary")
job.write(figures.skill_by_lead(summary), "fig07_skill_by_lead")
job.write(figures.skill_by_size(summary), "fig08_skill_by_size")
job.write(gain_split(job.read("controls")), "figS1_gain_split")
