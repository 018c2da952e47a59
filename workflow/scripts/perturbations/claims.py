"""Set the paper's statements beside the replicates."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims import conclusions

job = current_job()
names = ("spectra", "perfect", "assimilation", "atmosphere", "series")
job.write(conclusions(**{name: job.read(name) for name in names}))
