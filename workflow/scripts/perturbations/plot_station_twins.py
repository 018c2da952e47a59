"""Draw Θ of ECMWF's twins at the stations."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures.theta_by_site import plot_theta_by_site

job = current_job()
job.write(plot_theta_by_site(job.read("twins")))
