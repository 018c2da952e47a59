"""Choose and fit a method on the training period, and say how it did in the test period."""

from bestmember.pipeline.job import current_job
from bestmember.studies.league.advice import format_advice, format_next_step
from bestmember.studies.league.recommendation import recommend

job = current_job()
settings = job.settings()
morning = {key: settings.pop(key) for key in ("threshold", "below", "inputs")}
model, table = recommend(job.open("archive"), job.read("hybrid"), **settings)
job.write(model, "model")
job.write(table, "recommended")
step = format_next_step(model, saved_as=job.output.model, **morning)
job.write(f"{format_advice(table, model)}\n\n{step}\n", "recommendation")
