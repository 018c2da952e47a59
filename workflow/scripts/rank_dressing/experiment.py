"""Dress the synthetic ensembles of one dispersion, at every size and by every method."""

from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing.experiment import run_experiment

job = current_job()
job.write(run_experiment(job.wildcards.case, **job.settings()))
