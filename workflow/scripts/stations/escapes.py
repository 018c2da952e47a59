"""Count the verifications outside the dynamical ensemble, and those that dressing catches."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.experiment.cases import count_escapes

job = current_job()
job.write(count_escapes(job.open("archive"), job.read("hybrid"), **job.settings()))
