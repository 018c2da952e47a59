"""Judge Fortin and Favre's statements on the replicates."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing.claims import judge_claims

job = current_job()
claims = judge_claims(job.read("underdispersive"), job.read("overdispersive"), job.read("sweep"))
job.write(add_caveat(claims.rows, job.params.caveat))
