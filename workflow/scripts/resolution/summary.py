"""Resample both seasons' scores, for the figures and for the claims."""

import xarray as xr

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.claims import conclusions
from bestmember.studies.resolution.skill import Skill
from bestmember.studies.resolution.summary import summarise
from bestmember.verification.resampled import Resampler

job = current_job()
skill = Skill(xr.concat(job.open_all("seasons"), "season"), Resampler(**job.settings()))
job.write(summarise(skill), "summary")
job.write(conclusions(skill).rows, "claims")
