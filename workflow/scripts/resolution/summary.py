"""Resample both seasons' scores, for the figures and for the claims."""

import xarray as xr

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.centres import margin_rows
from bestmember.studies.resolution.experiment.claim_data import resampled_measures
from bestmember.studies.resolution.experiment.figure_data import summarise
from bestmember.studies.resolution.experiment.skill import Skill
from bestmember.verification.resampled import Resampler

job = current_job()
skill = Skill(xr.concat(job.open_all("seasons"), "season"), Resampler(**job.settings()))
summary = summarise(skill, job.read("sweep"))
job.write(summary, "summary")
job.write(margin_rows(summary), "centre_sweep")
job.write(resampled_measures(skill), "measures")
