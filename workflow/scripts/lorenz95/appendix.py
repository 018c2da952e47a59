"""Simulate the chance of finding the true best member."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.appendix import simulate_identification

job = current_job()
job.write(simulate_identification(**job.settings()))
