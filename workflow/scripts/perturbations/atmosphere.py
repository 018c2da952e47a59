"""Forecast singular and bred twins, and ensembles in nested subspaces, with Model II."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.atmosphere import AtmosphereExperiment

job = current_job()
job.write(AtmosphereExperiment(**job.settings()).run())
