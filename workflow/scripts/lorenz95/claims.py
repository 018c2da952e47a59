"""Judge the paper's statements against the replicates."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.claims import judge_claims

job = current_job()
large = {name: job.open(name) for name in ("truth", "diagnosis")}
small = ("closure", "regimes", "summary", "perturbed", "sizes", "controls", "appendix")
files = large | {name: job.read(name) for name in small}
claims = judge_claims(**files, observation_noise=job.params.observation_noise)
job.write(add_caveat(claims.rows, job.params.caveat))
