"""Score the dressed ensemble mean and climatology."""

from bestmember.pipeline.job import current_job
from bestmember.studies.controls.experiment import score_controls

job = current_job()
controls = score_controls(job.open("training"), job.open("validation"), **job.settings())
for name, scores in controls.items():
    job.write(scores, f"scores_{name}")
