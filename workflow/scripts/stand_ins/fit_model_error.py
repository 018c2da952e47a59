"""Fit `model_error`, so that the finer model's control gains what the paper's does."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stand_ins.fits import fit_model_error

job = current_job()
job.write(fit_model_error(**job.settings()))
