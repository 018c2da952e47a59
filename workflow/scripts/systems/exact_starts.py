"""Forecast a system from exact initial states."""

from bestmember.pipeline.job import current_job
from bestmember.twin.systems import NamedSystem

job = current_job()
settings = job.settings()
system = NamedSystem(settings.pop("name"), settings.pop("system"))
job.write(system.forecast_exact_starts(job.open("truth"), **settings))
