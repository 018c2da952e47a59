"""Score the undressed ensemble of each size, and measure its best member's error."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.published import COMPARED_LEAD
from bestmember.twin.comparisons import measure_sizes

job = current_job()
settings = job.settings()
models = dict(zip(settings.pop("ensemble_sizes"), job.open_all("models"), strict=True))
job.write(measure_sizes(job.open("validation"), models, COMPARED_LEAD, **settings))
