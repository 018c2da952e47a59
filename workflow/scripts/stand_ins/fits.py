"""Set the value that each fit gives beside the config's."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.stand_ins.tables import compare_fits

job = current_job()
trials = [row for path in job.input for row in read_table(path)]
job.write(compare_fits(trials, job.params.configured))
