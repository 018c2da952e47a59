"""Set the paper's results beside the stand-in's."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.claims.on_stand_in import judge_on_stand_in

job = current_job()
claims = judge_on_stand_in(job.read("measures"), job.read("sweep"))
job.write(add_caveat(claims.rows, job.params.caveat))
