"""Draw the appendix's approximation beside a simulation."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures

job = current_job()
job.write(figures.plot_identification(job.read("appendix")))
