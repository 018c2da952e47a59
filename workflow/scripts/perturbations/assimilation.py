"""Shadow windows of Lorenz-63, and fit them variationally."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.assimilation import compare_assimilation

job = current_job()
job.write(compare_assimilation(**job.settings()))
