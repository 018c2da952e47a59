"""Fit `spread_fraction`, so that the spread meets the best member's error at day 8."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stand_ins.fits import fit_spread_fraction

job = current_job()
job.write(fit_spread_fraction(**job.settings()))
