"""Draw one claim of a sweep against one of its keys."""

from bestmember.pipeline.job import current_job
from bestmember.studies.sweep.figures import plot_sweep

job = current_job()
job.write(plot_sweep(job.read("sweep"), **job.settings()))
