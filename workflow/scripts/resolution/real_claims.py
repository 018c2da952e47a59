"""Set the paper's results on corrected systems beside those on public data."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.claims.on_public_data import real_conclusions

job = current_job()
job.write(real_conclusions(job.read("ecmwf"), job.read("washington")).rows)
