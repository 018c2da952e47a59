"""Average each forecast system's scores, and resample them all with the same blocks of starts."""

from bestmember.pipeline.job import current_job
from bestmember.verification.bootstrap import bootstrap

job = current_job()
settings = job.settings()
systems = dict(zip(settings.pop("systems"), job.open_all("scores"), strict=True))
job.write(bootstrap(systems, **settings))
