"""Dress ensembles of each resolution and size, and set their skill beside their cost."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.cost import dressed_scores, equal_cost_rows, skill_against_cost
from bestmember.studies.weather import Weather
from bestmember.verification.resampled import Resampler

job = current_job()
atmosphere = job.settings("forcing", "truth_points", "analysis_error", "seed")
training, test = (
    Weather(f"cost {period}", job.params.cases, **atmosphere) for period in ("training", "test")
)
scores = dressed_scores(training, test, **job.settings("points", "members", "size", "bin_width"))
resampler = Resampler(**job.settings("resamples", "seed"))
summary = skill_against_cost(scores, resampler, job.params.block_days)
job.write(summary, "cost")
job.write(equal_cost_rows(summary), "equal_cost")
