"""Set the paper's statements beside the replicates."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims.annulus import series_claims
from bestmember.studies.perturbations.claims.low_order import low_order_claims
from bestmember.studies.perturbations.claims.operational import atmosphere_claims

job = current_job()
low_order = low_order_claims(job.read("spectra"), job.read("perfect"), job.read("assimilation"))
atmosphere, series = atmosphere_claims(job.read("atmosphere")), series_claims(job.read("series"))
job.write(low_order.rows + atmosphere.rows + series.rows)
