"""Score the undressed ensemble of each size, and measure its best member's error."""

from bestmember.pipeline.job import current_job
from bestmember.twin.comparisons import fit_sizes, measure_sizes

job = current_job()
settings = job.settings()
sizes, search = settings.pop("ensemble_sizes"), settings.pop("search")
if search:
    models = fit_sizes(job.open("training"), sizes, **search)
else:
    models = dict(zip(sizes, job.open_all("models"), strict=True))
job.write(measure_sizes(job.open("validation"), models, **settings))
