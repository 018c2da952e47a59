"""Free the space that a study's bulky intermediate files take, once nothing waits for them.

Their receipts stay, so what follows from them can still be traced, and found stale.
"""

from collections.abc import Iterator
from pathlib import Path

from bestmember.pipeline.job_plan import JobPlan
from bestmember.provenance.paths import CLAIMS, name_of
from bestmember.provenance.stamps import discard

#: A smaller file is not worth the risk of having to make it again.
BULKY_BYTES = 10**6


def discard_spent(results: Path, survey: JobPlan) -> None:
    """Call it only after the survey's jobs have succeeded."""
    for name in _spent(survey):
        if (results / name).is_file() and (results / name).stat().st_size > BULKY_BYTES:
            discard(results, name)


def _spent(survey: JobPlan) -> Iterator[str]:
    outline, done = survey.outline, {job.outputs for job in survey.asked}
    kept = {name_of(Path(target), outline.results) for target in survey.settings.targets}
    kept.update(name for study in outline.studies for name in study.results)
    for job in survey.jobs:
        # With their own inputs at hand, claims can be judged anew without repeating the study.
        if job.outputs not in done or any(Path(name).name == CLAIMS for name in job.outputs):
            kept.update(job.inputs)
    folders = {study.name for study in outline.studies if study.discards}
    used = {name for job in survey.asked for name in job.inputs if name.endswith(".nc")}
    return (name for name in sorted(used - kept) if name.partition("/")[0] in folders)
