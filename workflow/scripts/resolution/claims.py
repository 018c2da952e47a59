"""Set the paper's results beside the stand-in's."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.claims.on_stand_in import conclusions

job = current_job()
job.write(conclusions(job.read("measures"), job.read("sweep")).rows)
