"""Join tables of claims."""

from bestmember.files import read_table
from bestmember.pipeline.job import current_job

job = current_job()
job.write([row for path in job.input for row in read_table(path)])
