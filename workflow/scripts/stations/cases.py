"""Pick and dress the two cases of Fig. 11, at the first station that was trained and tested."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.drawn_cases import wide_and_tight_at_a_station

job = current_job()
models = job.open("best_guess"), job.open("hybrid")
job.write(wide_and_tight_at_a_station(job.open("archive"), *models, **job.settings()))
