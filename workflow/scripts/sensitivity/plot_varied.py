"""Draw the claims that move with one scenario's settings."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.sensitivity.varied import plot_against_setting

job = current_job()
job.write(plot_against_setting([read_table(path) for path in job.input], **job.settings()))
