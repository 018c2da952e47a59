"""Integrate a system's truth."""

from bestmember.pipeline.job import current_job
from bestmember.twin.systems import NamedSystem

job = current_job()
settings = job.settings()
system = NamedSystem(settings.pop("name"), settings.pop("system"))
job.write(system.simulate_truth(**settings))
