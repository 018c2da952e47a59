"""Θ of the real ECMWF twins."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures.theta_by_site import theta_by_site

job = current_job()
job.write(theta_by_site(job.read("twins")))
