"""Count an archive's false best members, and measure its spread and errors."""

from bestmember.chain.diagnose import diagnose
from bestmember.pipeline.job import current_job

job = current_job()
job.write(diagnose(job.open("archive"), **job.settings()))
