"""Fit the closure of eq. 4, and forecast from exact initial states."""

from bestmember.dynamics.lorenz95 import Lorenz95Model
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.ensembles import forecast_models
from bestmember.studies.lorenz95.truth import Schedule, exact_start_forecasts, refit_closure

job = current_job()
truth, schedule = job.read("truth"), Schedule(**job.params.schedule)
closure = refit_closure(truth, schedule)
refitted = closure if job.params.closure == "refitted" else None
model = forecast_models(Lorenz95Model(**job.params.model), 1, refitted)[0]
job.write(closure, "closure")
job.write(exact_start_forecasts(truth, model, schedule), "exact_starts")
