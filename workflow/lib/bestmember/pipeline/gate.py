"""The gate that every run passes: `./run`, plain `snakemake`, or a workflow that includes ours.

Snakemake judges by file times and by its notes in `.snakemake/`, and does not see the library. Its
hooks run too late to change that, and not at all in a module or when it sees nothing to do. So the
Snakefile puts a gate in front of its workflow's `execute` method. The gate compares results with
their receipts, tells Snakemake which to make again, protects the files that are in the way, and
afterwards writes the report and the history.
"""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.pipeline.earlier_outputs import restore_outputs
from bestmember.pipeline.folder import Outcome, close_run, list_written_files, open_run
from bestmember.pipeline.graph import GraphJob
from bestmember.pipeline.job_plan import JobPlan, plan_jobs
from bestmember.pipeline.lock import lock_folder
from bestmember.pipeline.overview import pin_overview_code
from bestmember.pipeline.request import MAIN_SNAKEFILE, Request, infer_request
from bestmember.pipeline.summary import summarise_run
from bestmember.pipeline.workflow_info import WorkflowInfo
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.pinning import renew_compiled
from bestmember.provenance.freshness import FileProblem, FreshnessChecker
from bestmember.provenance.ownership import make_room, refuse_foreign_folder
from bestmember.provenance.paths import PIPELINE, path_of


class Caller:
    """The program that started Snakemake, which the gate tells how the run is going.

    This base class stands for plain `snakemake`. `launch` has a subclass with its own display.
    """

    #: What the user asked for. None if it must be inferred from Snakemake's settings.
    request: Request | None = None
    #: Whether the caller shows the jobs' warnings and errors itself, from their logs.
    relays_logs = False

    def notify(self, message: str) -> None:
        """Tell the user something at once, such as that a file has been set aside."""
        from snakemake.logging import logger

        logger.warning(message)

    def on_plan(self, workflow: Any, jobs: list[GraphJob], problems: list[FileProblem]) -> None:
        """Hear of the jobs behind the targets and their outputs' problems, before any job runs."""

    def list_due(self, jobs: list[GraphJob], forced: Collection[str]) -> bool:
        """List the jobs of a dry run and return True, or return False to leave that to Snakemake.

        `forced` holds the first output of each job that would run even with its inputs unchanged.
        """
        return False

    def on_end(self, outcome: Outcome) -> None:
        """Hear how the run ended, whether or not it succeeded."""
        self.notify("\n".join(summarise_run(outcome)))

    def on_refusal(self, error: InputError) -> None:
        """Hear why the run could not start or go on."""


# Snakemake stands between the launcher and the gate, and can pass no object from one to the other.
_CALLER: ContextVar[Caller] = ContextVar("caller")


@contextmanager
def report_to(caller: Caller) -> Iterator[None]:
    """Make the gates of the runs that start within a `with` block report to `caller`."""
    token = _CALLER.set(caller)
    try:
        yield
    finally:
        _CALLER.reset(token)


def install_gate(workflow: Any, info: WorkflowInfo) -> None:
    """Put a gate in front of Snakemake's `workflow`, for the results folder that `info` names.

    A module's Snakefile is read again for each `use rule`, and still gets only one gate.
    """
    if not any(gate.info.results == info.results for gate in list_gates(workflow)):
        workflow.execute = gate = Gate(workflow, info)
        workflow.delete_output = gate.delete_output


def list_gates(workflow: Any) -> Iterator["Gate"]:
    """Yield the gates in front of Snakemake's `workflow`: one for each results folder."""
    gate = workflow.execute
    while isinstance(gate, Gate):
        yield gate
        gate = gate.execute


class Gate:
    """A replacement for the `execute` method of a Snakemake workflow, which it calls in turn."""

    def __init__(self, workflow: Any, info: WorkflowInfo) -> None:
        self.workflow, self.info = workflow, info
        self.execute, self._delete_output = workflow.execute, workflow.delete_output

    def __call__(self, *, executor_plugin: Any, **options: Any) -> None:
        """Run the workflow, with the arguments of Snakemake's `Workflow.execute`."""
        if not self.workflow.is_main_process:  # one job, on a node of a cluster
            return self.execute(executor_plugin=executor_plugin, **options)
        with _reporting_refusal() as caller:
            self._run(caller, executor_plugin=executor_plugin, **options)

    def delete_output(self, only_temp: bool = False, dryrun: bool = False) -> None:
        """Do Snakemake's `--delete-all-output`, sparing the files that are not bestmember's own."""
        with _reporting_refusal() as caller:
            if not (only_temp or dryrun):
                plan = plan_jobs(self.workflow, self.info, self.workflow.dag_settings)
                names = list_written_files(plan.asked)
                refuse_foreign_folder(self.info.results, names)
                for message in make_room(self.info.results.absolute(), names):
                    caller.notify(message)
        self._delete_output(only_temp=only_temp, dryrun=dryrun)

    def _run(self, caller: Caller, **options: Any) -> None:
        plan = plan_jobs(self.workflow, self.info, self.workflow.dag_settings)
        results, code = self.info.results.absolute(), CodeCache(Path.cwd())
        if plan.asked:
            refuse_foreign_folder(results, list_written_files(plan.asked, self.info))
        executor = options["executor_plugin"].common_settings
        if executor.dryrun_exec or executor.touch_exec or not plan.asked:
            due = self._force_due_jobs(caller, plan, code)
            # Snakemake would build its graph again, which takes seconds for a large sweep.
            if executor.dryrun_exec and self._list_dry_run(caller, plan, due):
                return None
            return self.execute(**options)
        request = caller.request or infer_request(self.workflow, plan)
        with lock_folder(results):
            restore_outputs(results)  # a killed run may have left some hidden
            due = self._force_due_jobs(caller, plan, code)
            self._pin_code(caller, plan.asked, code)
            opened = open_run(request, plan, due, self.list_snakefiles(), caller.notify)
            succeeded = False
            try:
                self.execute(**options)
                succeeded = True
            finally:
                caller.on_end(close_run(opened, code, succeeded=succeeded))

    def _force_due_jobs(self, caller: Caller, plan: JobPlan, code: CodeCache) -> list[GraphJob]:
        """Make Snakemake's view agree with the receipts, and return the jobs that may now run."""
        from snakemake.settings.types import RerunTrigger

        results, settings = self.info.results, plan.settings
        problems = list(FreshnessChecker(results, code).check_jobs(plan.asked))
        _settle_times(plan.asked, results)
        forced = {*settings.forcerun, *(os.path.normpath(results / each.file) for each in problems)}
        settings = replace(settings, forcerun=forced)
        if Path(self.workflow.main_snakefile).resolve() == self.info.snakefile:
            # Snakemake's own notes may be those of other files, as after a restore from a copy.
            triggers = frozenset([RerunTrigger.MTIME])
            settings = replace(settings, rerun_triggers=triggers, max_checksum_file_size=0)
        self.workflow.dag_settings = settings
        caller.on_plan(self.workflow, plan.asked, problems)
        if settings.forceall or settings.forcetargets:
            return plan.asked
        return _find_affected_jobs(plan.asked, forced, results) if forced else []

    def _list_dry_run(self, caller: Caller, plan: JobPlan, due: list[GraphJob]) -> bool:
        """Have the caller list the jobs that are due, if they are certain to be all that run.

        They are not if another Snakefile has jobs of its own, or if a file has been discarded,
        since Snakemake makes such a file again only if a job needs it.
        """
        settings, results = self.workflow.dag_settings, self.info.results
        is_ours = Path(self.workflow.main_snakefile).resolve() == PIPELINE / MAIN_SNAKEFILE
        if not is_ours or settings.forceall or settings.forcetargets:
            return False
        forced = set()
        for job in due:
            paths = [os.path.normpath(results / name) for name in job.outputs]
            if not settings.forcerun.isdisjoint([job.rule, *paths]):
                forced.add(job.outputs[0])
            elif not all(map(os.path.exists, paths)):
                return False
        return caller.list_due(due, forced)

    def _pin_code(self, caller: Caller, jobs: list[GraphJob], code: CodeCache) -> None:
        pinned = {job.script: code.pin(job.script) for job in jobs}
        for file in {file for each in pinned.values() for file in each.states}:
            renew_compiled(Path(file))
        for script, each in pinned.items():
            replace(each, relayed=caller.relays_logs).save(script)
        pin_overview_code(code)
        code.save()

    def list_snakefiles(self) -> list[Path]:
        """Return the Snakefile, and then the files that it includes."""
        read = (Path(file.get_path_or_uri(secret_free=True)) for file in self.workflow.included)
        files = [self.info.snakefile, *(file.resolve() for file in read if file.is_file())]
        return list(dict.fromkeys(files))


@contextmanager
def _reporting_refusal() -> Iterator[Caller]:
    """Yield the caller, and pass it any `InputError`, which Snakemake would show as a crash."""
    from snakemake.exceptions import WorkflowError

    caller = _CALLER.get(Caller())
    try:
        yield caller
    except InputError as error:
        caller.on_refusal(error)
        raise WorkflowError(str(error)) from None


def _find_affected_jobs(jobs: list[GraphJob], forced: set[str], results: Path) -> list[GraphJob]:
    """Return the jobs that Snakemake may run when the rules and files `forced` are forced.

    Those are the forced jobs, any whose output has been discarded, and all that follow from them.
    """
    affected, remade = [], set[str]()
    for job in jobs:
        paths = [os.path.normpath(results / name) for name in job.outputs]
        is_forced = not forced.isdisjoint([job.rule, *paths])
        if is_forced or remade.intersection(job.inputs) or not all(map(os.path.exists, paths)):
            affected.append(job)
            remade.update(job.outputs)
    return affected


def _settle_times(jobs: list[GraphJob], results: Path) -> None:
    """Make no output older than its job's inputs, or Snakemake would rerun the job for that."""
    # Snakemake also looks through a discarded file, to the inputs that it was made from.
    newest_upstream: dict[str, int] = {}
    for job in jobs:
        inputs = [path for name in job.inputs if (path := path_of(name, results)).exists()]
        times = [path.stat().st_mtime_ns for path in inputs]
        newest = max([0, *times, *(newest_upstream.get(name, 0) for name in job.inputs)])
        newest_upstream.update(dict.fromkeys(job.outputs, newest))
        for path in (results / name for name in (*job.outputs, *job.logs)):
            with suppress(OSError):
                if path.stat().st_mtime_ns < newest:
                    os.utime(path, ns=(newest, newest))
