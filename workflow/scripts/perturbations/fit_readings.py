"""Fit the settings of the annulus's stand-in to the properties that the paper states."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.readings_fit import ReadingsFit

job = current_job()
job.write(ReadingsFit(**job.settings()).run())
