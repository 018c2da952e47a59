"""Figs. 10 and 12, which any archive supports."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.drawing import StationFigures

job = current_job()
diagnosis, prefix = job.open("diagnosis"), job.wildcards.prefix
draw = StationFigures(job.params.note, diagnosis["lead"], diagnosis["spread"].units)
job.write(draw.error_growth(diagnosis), f"{prefix}fig10_error_growth")
job.write(draw.skill(job.read("summary")), f"{prefix}fig12_skill")
