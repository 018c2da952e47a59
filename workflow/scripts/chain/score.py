"""Score every forecast, either from its stored counts in bins or by dressing it first."""

from bestmember.chain.score import score, score_bins
from bestmember.pipeline.job import current_job

job = current_job()
if job.input.get("dressed"):
    job.write(score_bins(job.read("dressed"), **job.settings()))
else:
    model = job.read("model") if job.input.get("model") else None
    job.write(score(job.open("archive"), model, **job.settings()))
