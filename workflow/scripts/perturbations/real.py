"""The twins of the ECMWF stations, and the claims on them and on the laser."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims import series_claims, twin_claims
from bestmember.studies.perturbations.station_twins import station_twins
from bestmember.verification.resampled import Resampler

job = current_job()
resampler = Resampler(**job.settings())
twins = station_twins([archive.load() for archive in job.open_all("stations")], resampler)
job.write(twins, "station_twins")
rows = series_claims(job.read("laser"), resampler).rows + twin_claims(twins).rows
job.write(rows, "perturbations_claims")
