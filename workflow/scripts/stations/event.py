"""Score one event, for the raw ensemble and both dressed forecasts."""

from bestmember.chain.rows import score_rows
from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.event_scores import compare_on_event

job = current_job()
models = job.read("best_guess"), job.read("hybrid")
job.write(score_rows(compare_on_event(job.open("archive"), *models, **job.settings())))
