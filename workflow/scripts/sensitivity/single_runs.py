"""Count the runs with closely spaced starts that reach the published gain."""

from bestmember.pipeline.job import current_job
from bestmember.studies.sensitivity.single_runs import single_run_rows

job = current_job()
job.write(list(single_run_rows(**job.settings())))
