"""Prepare a results folder before a run, and bring its report and records up to date after it."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

from bestmember.pipeline.checking import check_folder
from bestmember.pipeline.discarding import discard_intermediates
from bestmember.pipeline.earlier_outputs import keep_outputs, restore_outputs
from bestmember.pipeline.graph import GraphJob
from bestmember.pipeline.job_plan import OVERVIEW, JobPlan
from bestmember.pipeline.overview import plan_overview, refresh_overview, remove_overview
from bestmember.pipeline.request import Request
from bestmember.pipeline.workflow_info import WorkflowInfo
from bestmember.plugins import source
from bestmember.plugins.copies import keep_copies
from bestmember.plugins.loading import read_located
from bestmember.provenance import history
from bestmember.provenance.claim_tables import Rows
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.ownership import (
    forget_checksums,
    make_room,
    record_checksums,
    remove_result,
)
from bestmember.provenance.paths import CLAIMS, RECORD
from bestmember.provenance.ro_crate import (
    keep_workflow,
    list_present_files,
    write_crate,
)
from bestmember.provenance.stamps import read_receipt, read_receipts, receipt_path
from bestmember.storage.files import read_table


@dataclass(frozen=True)
class OpenRun:
    """A run that has been entered in the history, with what is needed to close it."""

    results: Path
    request: Request
    plan: JobPlan
    run: history.Run
    #: The folder's claims before the run.
    claims: Rows
    #: The names of the logs and benchmarks that the run's jobs may write.
    logs: list[str]
    notify: Callable[[str], None]


@dataclass(frozen=True)
class Outcome:
    """What a run did to its results folder, for the summary that the user sees at its end."""

    results: Path
    request: Request
    plan: JobPlan
    succeeded: bool
    #: The files that the run's jobs wrote.
    made: list[str]
    claims_before: Rows
    claims: Rows
    #: What is still wrong with the files that the folder has, or had.
    left: list[FileProblem]


def list_written_files(jobs: list[GraphJob], info: WorkflowInfo | None = None) -> list[str]:
    """Return the name, within the results folder, of every file that some jobs write.

    Those are their outputs, receipts, logs and benchmarks. With the workflow's `info`, the files
    that every run writes come too: the report, the gathered claims if any, and the RO-Crate.
    """
    outputs = [name for job in jobs for name in job.outputs]
    others = [name for job in jobs for name in job.logs]
    if info:
        has_claims = any(Path(n).name == CLAIMS for study in info.studies for n in study.results)
        outputs += [name for name in OVERVIEW if has_claims or name != CLAIMS]
        others.append(RECORD)
    return [*outputs, *(receipt_path(Path(), name).as_posix() for name in outputs), *others]


def open_run(
    request: Request,
    plan: JobPlan,
    due: list[GraphJob],
    snakefiles: list[Path],
    notify: Callable[[str], None],
) -> OpenRun:
    """Enter a run in a locked results folder's history, and clear the way for its jobs.

    The folder gets copies of the Snakefiles and plug-ins. If any job is due, the report and the
    gathered claims are removed until the run ends.

    Parameters
    ----------
    request, plan
        What the user asked for, and the jobs that it comes to.
    due
        The jobs that may run. Files that are in their way are set aside, and their earlier outputs
        are kept in case they fail.
    snakefiles
        The Snakefile and the files that it includes, of which the folder keeps copies.
    notify
        Called with a message about each file that is set aside.
    """
    results = plan.info.results.absolute()
    earlier = history.read_history(results)
    claims = next((run.claims for run in reversed(earlier) if run.claims), [])
    plugins = _read_plugins(plan)
    copies = keep_workflow(results, snakefiles)
    run = history.start_run(results, asdict(request), plan.info.config, copies)
    for message in make_room(results, list_written_files(due, plan.info)):
        notify(message)
    for message in keep_copies(results, plugins):
        notify(message)
    logs = [name for job in due for name in job.logs]
    forget_checksums(results, logs)
    keep_outputs(results, [name for job in due for name in job.outputs])
    if due:
        remove_overview(results)
    return OpenRun(results, request, plan, run, claims, logs, notify)


def _read_plugins(plan: JobPlan) -> list[source.Plugin]:
    """Read the plug-ins that the jobs use, and the config's others, which planning needs too."""
    used = {(n, record["code"]): record for job in plan.asked for n, record in job.plugins.items()}
    listed = map(source.read_file, plan.info.config.get("plugins", ()))
    return [*listed, *(read_located(name, record) for (name, _), record in used.items())]


def close_run(opened: OpenRun, code: CodeCache, *, succeeded: bool, idle: bool = False) -> Outcome:
    """Bring the report, the gathered claims, the history and the RO-Crate up to date.

    Parameters
    ----------
    opened
        The result of `open_run`.
    code
        The fingerprints of the code as it was when the run began.
    succeeded
        Whether every job did. The folder is described truthfully either way.
    idle
        Whether no job was started, so that `code` need not be read again.
    """
    results, plan = opened.results, opened.plan
    restore_outputs(results)
    if succeeded:
        discard_intermediates(results, plan)
    known = {name for job in plan.jobs for name in (*job.inputs, *job.outputs)}
    for name in (
        {name for name, _ in read_receipts(results)} - known - list_present_files(results).keys()
    ):
        remove_result(results, name)
    # A run can be long, and the user may have edited the report or the RO-Crate meanwhile.
    for message in make_room(results, list_written_files([], plan.info)):
        opened.notify(message)
    # The files that were asked for have just been checked or made, and the others may be huge.
    shown = {name for study in plan.info.studies for name in study.results}
    today = code if idle else CodeCache(Path.cwd())
    problems = check_folder(results, plan, today, reads=shown.__contains__, overview=False)
    today.save()
    refresh_overview(plan_overview(plan, problems, results), results, code)
    run = history.end_run(results, opened.run, _read_claims(results), succeeded=succeeded)
    write_crate(results, history.read_history(results))
    record_checksums(results, opened.logs)
    return Outcome(
        results=results,
        request=opened.request,
        plan=plan,
        succeeded=succeeded,
        made=[name for name in run.outputs if name not in OVERVIEW],
        claims_before=opened.claims,
        claims=run.claims,
        left=[problem for problem in problems if problem.problem != "missing"],
    )


def _read_claims(results: Path) -> Rows:
    # In a folder of `evaluate`, a file of that name is the user's own.
    is_gathered = read_receipt(results, CLAIMS) and (results / CLAIMS).is_file()
    return read_table(results / CLAIMS) if is_gathered else []
