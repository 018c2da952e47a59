"""Divide an archive into training and validation periods that share no valid time."""

from pathlib import Path

from bestmember.archive.periods import between, split
from bestmember.pipeline.job import current_job

job = current_job()
first, end = job.params.training
archive = between(job.open("archive"), first)
if "best_guess" not in archive and job.params.needs_best_guess:
    first_member = archive["forecast"].isel(member=0, drop=True)
    archive["best_guess"] = first_member.assign_attrs(long_name="first member, as the best guess")
for period, path in zip(split(archive, end), job.output, strict=True):
    job.write(period, Path(path).stem)
