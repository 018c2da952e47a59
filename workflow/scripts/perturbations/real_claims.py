"""Judge Smith and Gilmour's statements on the laser and on ECMWF's twins at stations."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims.annulus import judge_series
from bestmember.studies.perturbations.claims.operational import judge_station_twins
from bestmember.verification.bootstrap import Resampler

job = current_job()
laser = judge_series(job.read("laser"), Resampler(**job.settings("resamples", "seed")))
job.write(add_caveat(laser.rows, job.params.caveat) + judge_station_twins(job.read("twins")).rows)
