"""Simulate the stations' forecasts, and archive the training and validation periods."""

from bestmember.archive.periods import split
from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.simulation import simulate_stations

job = current_job()
settings = job.settings()
first, end = settings.pop("training")
training, validation = split(simulate_stations(first_start=first, **settings), end)
job.write(training, "training")
job.write(validation, "validation")
