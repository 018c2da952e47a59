"""Measure a grid's bias, and the skill of the hybrid and of the recommended method."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.grid_skill import measure_grid_skill

job = current_job()
model = job.open("model")
models = {"Best-member hybrid": job.open("hybrid"), f"Recommended: {model.method}": model}
job.write(measure_grid_skill(job.open("archive"), models, **job.settings()))
