"""Score the dressed ensemble mean and climatology, beside the best guess and the hybrid."""

from bestmember.pipeline.job import current_job
from bestmember.studies.controls.experiment import compare_controls

job = current_job()
inputs = map(job.open, ("training", "validation", "best_guess", "hybrid"))
job.write(compare_controls(*inputs, **job.settings()))
