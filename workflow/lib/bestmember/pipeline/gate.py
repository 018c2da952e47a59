"""The one way into a run: for `./run`, for plain `snakemake`, and for a workflow that uses ours as
a module.

Snakemake judges by file times and by notes in `.snakemake/`, and does not see the library. Its
hooks run too late to change that, and not at all in a module or when it sees nothing to do. So the
Snakefile puts a gate in front of its own workflow's `execute`. The gate compares results with their
receipts, tells Snakemake which to make again, and afterwards writes the report and the record.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.pipeline.folder import Outcome, close_run, only_run_in, open_run
from bestmember.pipeline.graph import GraphJob
from bestmember.pipeline.job_plan import JobPlan, survey
from bestmember.pipeline.overview import pin_overview_code, remove_overview
from bestmember.pipeline.request import Request, plain_request
from bestmember.pipeline.summary import summarise_run
from bestmember.pipeline.workflow_info import WorkflowInfo
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.pinning import renew_compiled
from bestmember.provenance.freshness import FileProblem, FreshnessChecker
from bestmember.provenance.paths import path_of


class Caller:
    """Whoever started Snakemake, and hears of the run. This one is plain `snakemake`."""

    #: None if it must be read off Snakemake's settings.
    request: Request | None = None
    #: Whether it shows the jobs' warnings and errors itself, from their logs.
    relays_logs = False

    def planned(self, workflow: Any, jobs: list[GraphJob], due: list[FileProblem]) -> None:
        """Snakemake is about to run, or to pretend to."""

    def ended(self, outcome: Outcome) -> None:
        from snakemake.logging import logger

        logger.warning("\n".join(summarise_run(outcome)))

    def refused(self, error: InputError) -> None:
        """The run cannot start."""


_CALLER: ContextVar[Caller] = ContextVar("caller")


@contextmanager
def called_by(caller: Caller) -> Iterator[None]:
    token = _CALLER.set(caller)
    try:
        yield
    finally:
        _CALLER.reset(token)


def install_gate(workflow: Any, outline: WorkflowInfo) -> None:
    """A module's Snakefile is read again for each `use rule`, and still gets one gate."""
    if not any(gate.outline.results == outline.results for gate in gates(workflow)):
        workflow.execute = Gate(workflow, outline)


def gates(workflow: Any) -> Iterator["Gate"]:
    gate = workflow.execute
    while isinstance(gate, Gate):
        yield gate
        gate = gate.execute


class Gate:
    def __init__(self, workflow: Any, outline: WorkflowInfo) -> None:
        self.workflow, self.outline, self.execute = workflow, outline, workflow.execute

    def __call__(self, *, executor_plugin: Any, **how: Any) -> None:
        from snakemake.exceptions import WorkflowError

        if not self.workflow.is_main_process:  # one job, on a node of a cluster
            return self.execute(executor_plugin=executor_plugin, **how)
        caller = _CALLER.get(Caller())
        try:
            self._govern(caller, executor_plugin=executor_plugin, **how)
        except InputError as error:
            caller.refused(error)
            raise WorkflowError(str(error)) from None

    def _govern(self, caller: Caller, **how: Any) -> None:
        found = survey(self.workflow, self.outline, self.workflow.dag_settings)
        results, code = self.outline.results.absolute(), CodeCache(Path.cwd())
        executor = how["executor_plugin"].common_settings
        if executor.dryrun_exec or executor.touch_exec or not found.asked:
            self._instruct(caller, found, code)
            return self.execute(**how)
        request = caller.request or plain_request(self.workflow, found)
        with only_run_in(results):
            forces = self._instruct(caller, found, code)
            self._pin(caller, found.asked, code)
            opened = open_run(results, request, self.outline, self._snakefiles())
            if forces:
                remove_overview(results)
            succeeded = False
            try:
                self.execute(**how)
                succeeded = True
            finally:
                caller.ended(close_run(opened, found, code, succeeded=succeeded))

    def _instruct(self, caller: Caller, found: JobPlan, code: CodeCache) -> bool:
        """Make Snakemake's view agree with the receipts, and say whether any job is forced."""
        from snakemake.settings.types import RerunTrigger

        results, settings = self.outline.results, found.settings
        due = list(FreshnessChecker(results, code).check_jobs(found.asked))
        _settle_times(found.asked, results)
        forced = {*settings.forcerun, *(os.path.normpath(results / each.file) for each in due)}
        settings = replace(settings, forcerun=forced)
        if Path(self.workflow.main_snakefile).resolve() == self.outline.snakefile:
            # Snakemake's own notes may be those of other files, as after a restore from a copy.
            triggers = frozenset([RerunTrigger.MTIME])
            settings = replace(settings, rerun_triggers=triggers, max_checksum_file_size=0)
        self.workflow.dag_settings = settings
        caller.planned(self.workflow, found.asked, due)
        return bool(forced or settings.forceall or settings.forcetargets)

    def _pin(self, caller: Caller, jobs: list[GraphJob], code: CodeCache) -> None:
        pinned = {job.script: code.pin(job.script) for job in jobs}
        for file in {file for each in pinned.values() for file in each.states}:
            renew_compiled(Path(file))
        for script, each in pinned.items():
            replace(each, relayed=caller.relays_logs).save(script)
        pin_overview_code(code)
        code.save()

    def _snakefiles(self) -> list[Path]:
        read = (Path(file.get_path_or_uri(secret_free=True)) for file in self.workflow.included)
        files = [self.outline.snakefile, *(file.resolve() for file in read if file.is_file())]
        return list(dict.fromkeys(files))


def _settle_times(jobs: list[GraphJob], results: Path) -> None:
    """Snakemake reruns a job if an input is newer than an output or its benchmark."""
    behind: dict[str, int] = {}  # it also looks through a file that was discarded
    for job in jobs:
        inputs = [path for name in job.inputs if (path := path_of(name, results)).exists()]
        times = [path.stat().st_mtime_ns for path in inputs]
        newest = max([0, *times, *(behind.get(name, 0) for name in job.inputs)])
        behind.update(dict.fromkeys(job.outputs, newest))
        for path in (results / name for name in (*job.outputs, *job.benchmark)):
            with suppress(OSError):
                if path.stat().st_mtime_ns < newest:
                    os.utime(path, ns=(newest, newest))
