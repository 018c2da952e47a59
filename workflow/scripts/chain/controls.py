"""Score the dressed ensemble mean and climatology."""

from pathlib import Path

from bestmember.pipeline.job import current_job
from bestmember.twin.controls.experiment import score_controls

job = current_job()
controls = score_controls(job.open("training"), job.open("validation"), **job.settings())
for path in map(Path, job.output):
    job.write(controls[path.stem.rpartition("scores_")[2]], path.stem)
