from bestmember.claims.estimates import exactly
from bestmember.claims.verdicts import Claims
from bestmember.files import read_table
from bestmember.pipeline.job import current_job

job = current_job()
first, second = (float(read_table(job.input[n])[0]["reproduced"]) for n in ("first", "second"))
claims = Claims("A paper", "as published")
claims.above(job.params.name, "It is positive", exactly(first * job.params.value - second))
job.write(claims.rows)
