"""Join tables of claims."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table

job = current_job()
job.write([row for path in job.input for row in read_table(path)])
