"""Figs. 9, 11 and 13, which need forecasts with several leads."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.drawing import StationFigures

job = current_job()
diagnosis, prefix = job.open("diagnosis"), job.wildcards.prefix
draw = StationFigures(job.params.note, diagnosis["lead"], diagnosis["spread"].units)
job.write(draw.false_best_members(diagnosis), f"{prefix}fig09_false_best_members")
job.write(draw.cases(job.read("cases")), f"{prefix}fig11_dressed_cases")
job.write(draw.skill(job.read("summary"), job.params.pitfall_lead), f"{prefix}fig13_pitfall")
