"""The Lyapunov spectra, and the circles of the paper's sketches."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.attractors import spectra
from bestmember.studies.perturbations.experiment.sketches import evolving_circles

job = current_job()
job.write(spectra(**job.settings()), "spectra")
job.write(evolving_circles(job.params.seed), "circles")
