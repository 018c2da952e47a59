"""Set the paper's statements beside the replicates."""

from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing.claims import conclusions

job = current_job()
job.write(conclusions(job.read("underdispersive"), job.read("overdispersive")).rows)
