"""List what each predictor gained on the archives that have any."""

from bestmember.pipeline.job import current_job
from bestmember.studies.league.tables import tabulate_predictors

job = current_job()
job.write(
    tabulate_predictors(dict(zip(job.params.archives, job.open_all("contests"), strict=True)))
)
