"""Gather the claims of a sweep's runs."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.sweep.tables import stack_sweep, tabulate_sweep

job = current_job()
tables = [read_table(path) for path in job.input]
job.write(tabulate_sweep(tables, **job.settings()), "sweep.csv")
job.write(stack_sweep(tables, **job.settings()), "sweep.nc")
