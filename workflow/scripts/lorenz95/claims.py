"""Set the paper's statements beside the replicates."""

from bestmember.claims.verdicts import ROULSTON_SMITH, Claims
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.claims import (
    appendix_claims,
    best_member_claims,
    regime_claims,
    skill_claims,
    system_claims,
)

job = current_job()
claims = Claims(ROULSTON_SMITH, "as published")
system_claims(claims, job.open("truth"), job.read("closure"), job.params.observation_noise)
best_member_claims(claims, job.open("diagnosis"))
regime_claims(claims, job.read("regimes"))
skill_claims(claims, job.read("summary"))
appendix_claims(claims, job.read("appendix"))
job.write(claims.rows)
