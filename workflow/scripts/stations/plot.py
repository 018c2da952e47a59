"""Draw Figs. 10 and 12, which any archive supports."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations import figures

job = current_job()
diagnosis, note, prefix = job.open("diagnosis"), job.params.note, job.wildcards.prefix
job.write(figures.plot_error_growth(diagnosis, note), f"{prefix}fig10_error_growth")
job.write(figures.plot_skill(job.read("summary"), diagnosis, note), f"{prefix}fig12_skill")
