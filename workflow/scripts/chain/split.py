"""Divide an archive into training and validation periods that share no valid time."""

from pathlib import Path

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.splitting import split_archive

job = current_job()
periods = split_archive(job.open("archive"), **job.settings("training", "needs_best_guess"))
for period, path in zip(periods, job.output, strict=True):
    job.write(period, Path(path).stem)
