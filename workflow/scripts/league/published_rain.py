"""Set our scores for Innsbruck's rain beside the published ones."""

from bestmember.pipeline.job import current_job
from bestmember.studies.league.published_rain import published_rain_rows

job = current_job()
job.write(published_rain_rows(job.read("archive")))
