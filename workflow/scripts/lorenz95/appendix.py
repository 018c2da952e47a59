"""Simulate the chance of finding the true best member."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.appendix import identification_chances

job = current_job()
job.write(identification_chances(**job.settings()))
