"""Set the claims of every scenario side by side."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.sensitivity.tables import tabulate_published_gain, tabulate_scenarios

job = current_job()
rows = tabulate_scenarios(job.params.scenarios, map(read_table, job.input))
job.write(rows, "scenarios")
job.write(tabulate_published_gain(rows), "published_gain")
