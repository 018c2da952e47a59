"""Free the space that a study's bulky intermediate files take, once no job waits for them.

Their receipts stay, so what was made from them can still be traced, and found stale.
"""

from collections.abc import Iterator
from pathlib import Path

from bestmember.pipeline.job_plan import JobPlan
from bestmember.provenance.ownership import discard_result
from bestmember.provenance.paths import CLAIMS, name_of

#: A smaller file is not worth the risk of having to make it again.
BULKY_BYTES = 10**6


def discard_intermediates(results: Path, plan: JobPlan) -> None:
    """Delete the bulky NetCDF files that a run has finished with, in studies that ask for it.

    Call this only after all the jobs that `plan` asks for have succeeded.
    """
    for name in _list_finished_inputs(plan):
        if (results / name).is_file() and (results / name).stat().st_size > BULKY_BYTES:
            discard_result(results, name)


def _list_finished_inputs(plan: JobPlan) -> Iterator[str]:
    info, done = plan.info, {job.outputs for job in plan.asked}
    kept = {name_of(Path(target), info.results) for target in plan.settings.targets}
    kept.update(name for study in info.studies for name in study.results)
    for job in plan.jobs:
        # With their own inputs at hand, claims can be judged anew without repeating the study.
        if job.outputs not in done or any(Path(name).name == CLAIMS for name in job.outputs):
            kept.update(job.inputs)
    targets = {study.name for study in info.studies if study.discards}
    # A folder with no claims holds what the runs of a sweep share, which a further run will need.
    tables = (Path(name) for job in plan.jobs for name in job.outputs if Path(name).name == CLAIMS)
    folders = {table.parent.as_posix() for table in tables if table.parts[0] in targets}
    used = {name for job in plan.asked for name in job.inputs if name.endswith(".nc")}
    return (n for n in sorted(used - kept) if n.rpartition("/")[0].removesuffix("/data") in folders)
