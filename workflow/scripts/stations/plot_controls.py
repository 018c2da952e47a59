"""Draw Fig. S1: the hybrid's gain, split into averaging and spread."""

from bestmember.pipeline.job import current_job
from bestmember.twin.controls.figure import plot_gain_split

job = current_job()
job.write(plot_gain_split(job.read("controls"), job.params.note))
