"""Set the paper's statements beside the replicates."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations import claims

job = current_job()
parts = (
    claims.low_order_claims(job.read("spectra"), job.read("perfect"), job.read("assimilation")),
    claims.atmosphere_claims(job.read("atmosphere")),
    claims.series_claims(job.read("series")),
)
job.write([row for part in parts for row in part.rows])
