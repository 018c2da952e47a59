"""Set our scores for Innsbruck's rain beside the published ones."""

from bestmember.pipeline.job import current_job
from bestmember.studies.league.published_rain import tabulate_rain_scores

job = current_job()
job.write(tabulate_rain_scores(job.read("archive")))
