"""Count the replicates with closely spaced starts that reach the published gain."""

from bestmember.pipeline.job import current_job
from bestmember.studies.sensitivity.single_runs import tabulate_single_runs

job = current_job()
job.write(list(tabulate_single_runs(**job.settings())))
