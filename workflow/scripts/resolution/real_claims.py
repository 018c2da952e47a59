"""Set the paper's results on corrected systems beside those on public data."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.claims.on_public_data import judge_on_public_data

job = current_job()
claims = judge_on_public_data(job.read("ecmwf"), job.read("washington"))
job.write(add_caveat(claims.rows, job.params.caveat))
