"""Estimate the Lyapunov spectra, and evolve the circles that the paper sketches."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.attractors import estimate_spectra
from bestmember.studies.perturbations.experiment.sketches import evolve_circles

job = current_job()
job.write(estimate_spectra(**job.settings()), "spectra")
job.write(evolve_circles(job.params.seed), "circles")
