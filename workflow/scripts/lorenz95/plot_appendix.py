"""The appendix's approximation against a simulation."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures

job = current_job()
job.write(figures.identification(job.read("appendix")))
