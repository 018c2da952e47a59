"""The twins of the ECMWF stations, and the claims on them and on the laser."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims import real_conclusions
from bestmember.studies.perturbations.experiment.station_twins import station_twins
from bestmember.verification.resampled import Resampler

job = current_job()
resampler = Resampler(**job.settings())
twins = station_twins([archive.load() for archive in job.open_all("stations")], resampler)
job.write(twins, "station_twins")
job.write(real_conclusions(job.read("laser"), twins, resampler), "perturbations_claims")
