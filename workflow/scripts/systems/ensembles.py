"""Forecast one period of a system's truth, and archive the forecasts with their verifications."""

from bestmember.pipeline.job import current_job
from bestmember.twin.systems import NamedSystem

job = current_job()
settings = job.settings()
system = NamedSystem(settings.pop("name"), settings.pop("system"))
job.write(system.forecast_period(job.open("truth"), job.wildcards.period, **settings))
