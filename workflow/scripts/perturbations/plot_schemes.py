"""Draw Fig. S5, on the perturbation schemes in the Lorenz-95 dressing study."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures.scheme_gains import plot_scheme_gains

job = current_job()
job.write(plot_scheme_gains(job.read("schemes")))
