"""Say which findings keep their verdict at every other setting of the stand-ins."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.sensitivity.tables import tabulate_scenarios
from bestmember.studies.stand_ins.tables import find_flips

job = current_job()
tables = [read_table(path) for path in job.input]
job.write(tabulate_scenarios(job.params.scenarios, tables), "reruns")
job.write(find_flips(job.params.scenarios, tables), "findings")
