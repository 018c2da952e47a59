"""Map a grid's bias, and the skill of the hybrid and of the recommended method."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.maps import plot_maps

job = current_job()
job.write(plot_maps(job.read("grid")))
