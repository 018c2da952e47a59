"""Resample both seasons' scores, for the figures and for the claims."""

import xarray as xr

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.centres import tabulate_centre_margins
from bestmember.studies.resolution.experiment.skill import Skill
from bestmember.studies.resolution.experiment.summaries import (
    summarise_for_claims,
    summarise_for_figures,
)
from bestmember.verification.bootstrap import Resampler

job = current_job()
seasons = xr.concat(job.open_all("seasons"), "season", combine_attrs="drop_conflicts")
skill = Skill(seasons, Resampler(**job.settings()))
summary = summarise_for_figures(skill, job.read("sweep"))
job.write(summary, "summary")
job.write(tabulate_centre_margins(summary), "centre_sweep")
job.write(summarise_for_claims(skill), "measures")
