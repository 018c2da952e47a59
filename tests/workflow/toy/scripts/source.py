from helper import OFFSET

from bestmember.pipeline.job import current_job

job = current_job()
job.write([{"reproduced": job.params.seed + len(job.wildcards.side) + OFFSET}])
