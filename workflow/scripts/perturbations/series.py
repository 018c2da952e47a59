"""Learn a model of a scalar series, then test its linearity and shadow the rest of the series."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.learned_model import (
    SeriesExperiment,
    simulate_series,
)

job = current_job()
if job.input.get("readings"):
    readings = job.read("readings")["intensity"].to_numpy()[None]
else:
    readings = simulate_series(job.params.seed, **job.params.readings)
job.write(SeriesExperiment(job.params.seed, **job.params.model).run(readings))
