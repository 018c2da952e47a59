"""Fit a dressing method to a training archive."""

from bestmember.chain.fit import fit_quietly
from bestmember.pipeline.job import current_job

job = current_job()
job.write(fit_quietly(job.open("archive"), **job.settings()))
