"""Pick and dress the two cases of Fig. 11, at the first station that was trained and tested."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.cases import pick_cases

job = current_job()
models = job.open("best_guess"), job.open("hybrid")
job.write(pick_cases(job.open("archive"), *models, **job.settings()))
