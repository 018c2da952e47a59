"""Forecast the winter with MCEPS under each guess at the other centres' analyses."""

from bestmember.chain.limits import ignore_range_warnings
from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.centres import sweep_centres
from bestmember.verification.bootstrap import Resampler

job = current_job()
ignore_range_warnings()
settings = job.settings()
job.write(sweep_centres(Resampler(settings.pop("resamples"), settings["seed"]), **settings))
