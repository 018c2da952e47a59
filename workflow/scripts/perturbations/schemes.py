"""Repeat the first replicate of the Lorenz-95 study with each perturbation scheme."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.experiment.schemes import compare_schemes
from bestmember.verification.bootstrap import Resampler

job = current_job()
refitted = job.read("closure") if job.input.closure else None
resampler = Resampler(**job.settings("resamples", "seed"))
forecasting = job.settings("model", "schedule", "observation_noise", "subspace", "sizes")
dressing = job.settings("search", "size", "bin_width", "seed")
job.write(compare_schemes(job.open("truth"), refitted, resampler, **forecasting, **dressing))
