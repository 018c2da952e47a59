"""Repeat the first replicate of the Lorenz-95 study with each perturbation scheme."""

import xarray as xr

from bestmember.dynamics.lorenz95 import Lorenz95Model
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.ensembles import Constraint, forecast_archive, forecast_models
from bestmember.studies.lorenz95.truth import Schedule
from bestmember.studies.perturbations.schemes import compare_schemes
from bestmember.verification.resampled import Resampler

job = current_job()
truth, schedule = job.open("truth").isel(replicate=[0]), Schedule(**job.params.schedule)
refitted = job.read("closure").isel(replicate=[0]) if job.input.closure else None
models = forecast_models(Lorenz95Model(**job.params.model), 1, refitted)


def archives(scheme: str) -> list[xr.Dataset]:
    settings = job.settings("observation_noise", "seed") | {"members": max(job.params.sizes)}
    constraint = Constraint(scheme, **job.params.subspace)  # type: ignore[arg-type]
    return [
        forecast_archive(truth, models, schedule, period, constraint=constraint, **settings)
        for period in ("training", "validation")
    ]


resampler = Resampler(**job.settings("resamples", "seed"))
scoring = job.settings("search", "size", "bin_width", "seed")
job.write(compare_schemes(archives, job.params.sizes, resampler, **scoring))
