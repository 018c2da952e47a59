"""Resample both seasons' scores, for the figures and for the claims."""

import xarray as xr

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.claims.on_stand_in import conclusions
from bestmember.studies.resolution.experiment.figure_data import summarise
from bestmember.studies.resolution.experiment.skill import Skill
from bestmember.verification.resampled import Resampler

job = current_job()
skill = Skill(xr.concat(job.open_all("seasons"), "season"), Resampler(**job.settings()))
job.write(summarise(skill), "summary")
job.write(conclusions(skill).rows, "claims")
