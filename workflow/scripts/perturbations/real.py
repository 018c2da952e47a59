"""Measure Θ of ECMWF's twins at the stations."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.station_twins import measure_station_twins
from bestmember.verification.bootstrap import Resampler

job = current_job()
archives = [archive.load() for archive in job.open_all("stations")]
job.write(measure_station_twins(archives, Resampler(**job.settings())))
