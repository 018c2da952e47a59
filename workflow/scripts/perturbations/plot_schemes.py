"""Fig. S5: the perturbation schemes in the Lorenz-95 dressing study."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures.scheme_gains import scheme_gains

job = current_job()
job.write(scheme_gains(job.read("schemes")))
