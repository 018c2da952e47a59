"""Perfect ensembles of analogues against every other kind, in both low-order systems."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.perfect import PerfectEnsembleExperiment

job = current_job()
job.write(PerfectEnsembleExperiment(**job.settings()).run())
