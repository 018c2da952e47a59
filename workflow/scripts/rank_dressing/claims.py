"""Set the paper's statements beside the replicates."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing.claims import conclusions

job = current_job()
claims = conclusions(job.read("underdispersive"), job.read("overdispersive"))
job.write(add_caveat(claims.rows, job.params.caveat))
