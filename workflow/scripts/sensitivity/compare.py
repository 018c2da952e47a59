"""Set the claims of every scenario side by side."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.sensitivity.tables import published_gain_rows, scenario_rows

job = current_job()
rows = scenario_rows(job.params.runs, map(read_table, job.input))
job.write(rows, "scenarios")
job.write(published_gain_rows(rows), "published_gain")
