"""Set the paper's statements beside the replicates."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.claims import conclusions

job = current_job()
large = {name: job.open(name) for name in ("truth", "diagnosis")}
small = {name: job.read(name) for name in ("closure", "regimes", "summary", "controls", "appendix")}
job.write(conclusions(**large, **small, observation_noise=job.params.observation_noise).rows)
