"""Score one event, for the raw ensemble and both dressed forecasts."""

import xarray as xr

from bestmember.chain.events import score_event
from bestmember.chain.tables import score_rows
from bestmember.pipeline.job import current_job

job = current_job()
models = {"raw": None, "best-guess": job.read("best_guess"), "best-member": job.read("hybrid")}
scores = [score_event(job.open("archive"), model, **job.settings()) for model in models.values()]
job.write(score_rows(xr.concat(scores, "system").assign_coords(system=list(models))))
