"""Run one period's best guesses and ensembles, and archive them with their verifications."""

from bestmember.dynamics.lorenz95 import Lorenz95Model
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.ensembles import Constraint, forecast_archive, forecast_models
from bestmember.studies.lorenz95.truth import Schedule

job = current_job()
truth = job.open("truth")
refitted = job.read("closure") if job.input.closure else None
models = forecast_models(Lorenz95Model(**job.params.model), truth.sizes["replicate"], refitted)
settings = job.settings("members", "observation_noise", "variables", "seed")
settings["constraint"] = job.params.constraint and Constraint(**job.params.constraint)
schedule = Schedule(**job.params.schedule)
job.write(forecast_archive(truth, models, schedule, job.wildcards.period, **settings))
