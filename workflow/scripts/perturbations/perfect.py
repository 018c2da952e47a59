"""Compare perfect ensembles with every other kind, in Lorenz-63 and Moore-Spiegel."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.perfect import PerfectEnsembleExperiment

job = current_job()
job.write(PerfectEnsembleExperiment(**job.settings()).run())
