"""Set the paper's statements beside the laser and the twins of the ECMWF stations."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims.annulus import series_claims
from bestmember.studies.perturbations.claims.operational import station_claims
from bestmember.verification.resampled import Resampler

job = current_job()
laser = series_claims(job.read("laser"), Resampler(**job.settings()))
job.write(laser.rows + station_claims(job.read("twins")).rows)
