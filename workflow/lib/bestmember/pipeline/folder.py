"""A results folder as a whole: its lock, what is wrong in it, and its books around a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.checking import check_folder
from bestmember.pipeline.discarding import discard_spent
from bestmember.pipeline.job_plan import OVERVIEW, JobPlan
from bestmember.pipeline.overview import plan_overview, refresh_overview
from bestmember.pipeline.request import Request
from bestmember.pipeline.workflow_info import WorkflowInfo
from bestmember.provenance import history
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.held_claims import Rows
from bestmember.provenance.paths import CLAIMS, LOCK
from bestmember.provenance.ro_crate import (
    keep_workflow,
    present_files,
    write_record,
)
from bestmember.provenance.stamps import receipts, remove_with_receipt
from bestmember.storage.files import read_table


@dataclass(frozen=True)
class OpenRun:
    results: Path
    request: Request
    run: history.Run
    #: The folder's claims before it.
    claims: Rows


@dataclass(frozen=True)
class Outcome:
    results: Path
    request: Request
    survey: JobPlan
    succeeded: bool
    #: The files that its jobs wrote.
    made: list[str]
    claims_before: Rows
    claims: Rows
    #: What is still wrong with the files that the folder has, or had.
    left: list[FileProblem]


@contextmanager
def only_run_in(results: Path) -> Iterator[None]:
    """Snakemake's own lock outlives a killed run. The system frees this one."""
    from filelock import FileLock, Timeout

    lock = FileLock(results / LOCK, blocking=False, is_singleton=True)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"Another run is working in {results}. Wait for it, or use -d.") from None
    except OSError as error:
        raise InputError(f"Cannot write to {results}: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()


def open_run(
    results: Path, request: Request, outline: WorkflowInfo, snakefiles: list[Path]
) -> OpenRun:
    earlier = history.read_history(results)
    claims = next((run.claims for run in reversed(earlier) if run.claims), [])
    copies = keep_workflow(results, snakefiles)
    run = history.start_run(results, asdict(request), outline.config, copies)
    return OpenRun(results, request, run, claims)


def close_run(opened: OpenRun, survey: JobPlan, code: CodeCache, *, succeeded: bool) -> Outcome:
    """Bring the report, the claims, the history and the record up to date with the folder."""
    results = opened.results
    if succeeded:
        discard_spent(results, survey)
    known = {name for job in survey.jobs for name in (*job.inputs, *job.outputs)}
    for name in {name for name, _ in receipts(results)} - known - present_files(results).keys():
        remove_with_receipt(results, name)
    # The files that were asked for have just been checked or made, and the others may be huge.
    shown = {name for study in survey.outline.studies for name in study.results}
    today = CodeCache(Path.cwd())
    problems = check_folder(results, survey, today, reads=shown.__contains__, overview=False)
    today.save()
    refresh_overview(plan_overview(survey, problems, results), results, code)
    run = history.end_run(results, opened.run, _claims(results), succeeded=succeeded)
    write_record(results, history.read_history(results))
    return Outcome(
        results=results,
        request=opened.request,
        survey=survey,
        succeeded=succeeded,
        made=[name for name in run.outputs if name not in OVERVIEW],
        claims_before=opened.claims,
        claims=run.claims,
        left=[problem for problem in problems if problem.problem != "missing"],
    )


def _claims(results: Path) -> Rows:
    return read_table(results / CLAIMS) if (results / CLAIMS).is_file() else []
