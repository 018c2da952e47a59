"""Judge Smith and Gilmour's statements on the simulated stand-ins."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.claims.annulus import judge_series
from bestmember.studies.perturbations.claims.low_order import judge_low_order
from bestmember.studies.perturbations.claims.operational import judge_atmosphere

job = current_job()
low_order = judge_low_order(job.read("spectra"), job.read("perfect"), job.read("assimilation"))
atmosphere, series = judge_atmosphere(job.read("atmosphere")), judge_series(job.read("series"))
job.write(add_caveat(low_order.rows + atmosphere.rows + series.rows, job.params.caveat))
