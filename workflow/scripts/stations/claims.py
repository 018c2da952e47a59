"""Set section 4's statements beside this archive's results."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.claims import station_claims

job = current_job()
settings = job.settings()
models = dict(zip(settings.pop("systems"), job.open_all("models"), strict=True))
inputs = job.open("training"), job.open("diagnosis"), models, job.read("summary")
job.write(station_claims(*inputs, **settings).rows)
