"""Figs. 9, 11 and 13, which need forecasts with several leads."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations import figures

job = current_job()
diagnosis, note, prefix = job.open("diagnosis"), job.params.note, job.wildcards.prefix
cases, summary, lead = job.read("cases"), job.read("summary"), job.params.pitfall_lead
job.write(figures.false_best_members(diagnosis, note), f"{prefix}fig09_false_best_members")
job.write(figures.wide_and_tight(cases, diagnosis, note), f"{prefix}fig11_dressed_cases")
job.write(figures.skill(summary, diagnosis, note, lead), f"{prefix}fig13_pitfall")
