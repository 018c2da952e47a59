"""Start Snakemake with our config and our display. `./run` and `bestmember reproduce` end here."""

import io
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.pipeline.arguments import parse
from bestmember.pipeline.display import Display
from bestmember.pipeline.exits import exit_plainly
from bestmember.pipeline.folder import Outcome
from bestmember.pipeline.gate import Caller, list_gates, report_to
from bestmember.pipeline.graph import GraphJob
from bestmember.pipeline.interrupts import stop_jobs_on_interrupt
from bestmember.pipeline.plan_cache import PlanCache
from bestmember.pipeline.request import (
    Request,
    anchor_assignments,
    name_snakefile,
    read_config_files,
    write_config,
)
from bestmember.pipeline.summary import summarise_run
from bestmember.pipeline.sweeps import announce_sweeps
from bestmember.pipeline.system_check import check_systems
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import PIPELINE, STATE
from bestmember.storage.disk import require_writable
from bestmember.util.broken_pipe import ignore_broken_pipes
from bestmember.util.startup import start_process, start_quickly
from bestmember.util.text import format_count

_HELP = Path(__file__).with_name("help.txt")


@dataclass(frozen=True)
class Workflow:
    """A Snakefile, the folder in which it runs, and the folder under that for its results."""

    directory: Path
    snakefile: Path = PIPELINE / "Snakefile"
    results_name: str = "results"

    @property
    def results(self) -> Path:
        """The results folder."""
        return self.directory / self.results_name


def launch(
    arguments: Sequence[str],
    workflow: Workflow | None = None,
    *,
    summarise: bool = True,
    adjust: Callable[[Namespace], None] | None = None,
) -> int:
    """Run the pipeline, and return the exit status: 0, or 1 if a job failed.

    Parameters
    ----------
    arguments
        The words of Snakemake's command line: targets and options.
    workflow
        The Snakefile and its folders. By default the papers' pipeline, in the current directory.
    summarise
        Whether to end by printing the verdicts, what changed, and where the report is.
    adjust
        Changes Snakemake's parsed arguments in place, for a command with words of its own.

    Raises
    ------
    InputError
        If the config or a target is wrong, or the results folder cannot be used.
    KeyboardInterrupt
        After Ctrl-C, once the jobs have been stopped and the folder's records are up to date.
    """
    with ignore_broken_pipes():
        if {"-h", "--help"} & set(arguments):
            print(_HELP.read_text("utf-8"), end="")
            return 0
        cache = None if workflow or adjust else PlanCache.for_command(arguments)
        if cache and (outcome := cache.run_if_idle(partial(print, file=sys.stderr))):
            if summarise:
                _print_summary(outcome)
            return 0
        workflow = workflow or Workflow(Path())
        parser, args = parse(arguments, workflow.snakefile)
        if adjust:
            adjust(args)
        if args.touch:
            print("File times play no part, so --touch is a dry run.", file=sys.stderr)
            args.touch, args.dryrun = False, True
        launcher = _Launcher(args, workflow)
        succeeded = launcher.run(parser)
        if launcher.outcome and cache and succeeded:
            cache.save(launcher.outcome, launcher.snakefiles)
        if launcher.outcome and summarise and not launcher.silent:
            _print_summary(launcher.outcome)
    return 0 if succeeded else 1


def _print_summary(outcome: Outcome) -> None:
    for line in summarise_run(outcome):
        print(line, file=sys.stderr)


class _Launcher(Caller):
    """One call of Snakemake, with our validated config and our display in place of its own."""

    def __init__(self, args: Namespace, workflow: Workflow) -> None:
        self.request = Request(
            snakefile=name_snakefile(Path(args.snakefile)),
            results_name=workflow.results_name,
            targets=[str(target) for target in args.targets] or ["all"],
            files=read_config_files(map(Path, args.configfile)),
            assignments=anchor_assignments(args.config),
            until=args.until,
            omit_from=args.omit_from,
        )
        config = self.request.config()
        check_systems(config, self.request.targets)
        args.directory = Path(args.directory or workflow.directory).absolute()
        require_writable(args.directory / STATE)  # even a dry run keeps notes there
        args.config, args.configfile = None, [write_config(config, args.directory)]
        args.targets = self.request.targets
        hushed = {"progress"} if args.quiet == [] else set(map(str, args.quiet or ()))
        self.silent, self._quiet = "all" in hushed, bool(hushed & {"all", "progress", "rules"})
        self.relays_logs, args.verbose = not args.verbose, False
        if self.relays_logs:
            args.quiet = None  # it would empty Snakemake's log too
        self._args, self._results = args, args.directory / workflow.results_name
        self._screen = sys.stdout if args.dryrun else sys.stderr
        self._cleanup = ExitStack()
        self._display: Display | None = None
        self._logs: list[str] = []
        self._error: InputError | None = None
        self._interrupted = False
        self.outcome: Outcome | None = None
        self.snakefiles: list[Path] = []

    def run(self, parser: Any) -> bool:
        from snakemake import cli

        # Snakemake's text is shown after all if no display takes over, as for --list-rules.
        withheld = io.StringIO()
        with self._cleanup, report_to(self), _quote_interpreter():
            self._cleanup.enter_context(stop_jobs_on_interrupt(self._note_interrupt))
            if self.relays_logs:
                redirect = redirect_stdout if self._args.dryrun else redirect_stderr
                self._cleanup.enter_context(redirect(withheld))
            succeeded = cli.args_to_api(self._args, parser)
        if self._interrupted:
            raise KeyboardInterrupt
        if self._error:
            raise self._error
        if not succeeded and not self._args.dryrun:
            require_writable(self._results)  # on a full disk, no job can even log the cause
        self._close(withheld.getvalue(), succeeded)
        return succeeded

    def notify(self, message: str) -> None:
        print(message, file=self._screen, flush=True)

    def on_plan(self, workflow: Any, jobs: list[GraphJob], problems: list[FileProblem]) -> None:
        from snakemake.logging import logger

        self.snakefiles = [file for gate in list_gates(workflow) for file in gate.list_snakefiles()]
        for line in list(announce_sweeps(jobs, problems, self._results)):
            if not self.silent:
                self.notify(line)
        if self.relays_logs:
            modes = {"dry_run": self._args.dryrun, "quiet": self._quiet}
            self._display = Display(self._screen, self._results, jobs, problems, **modes)
            self._logs = workflow.logger_manager.get_logfile()
            logger.addFilter(self._display)
            self._cleanup.callback(logger.removeFilter, self._display)
            self._cleanup.callback(self._display.close)

    def list_due(self, jobs: list[GraphJob], forced: Collection[str]) -> bool:
        if self._display:
            for job in jobs:
                self._display.list_job(job.rule, job.logs[0], job.outputs, job.outputs[0] in forced)
        return self._display is not None

    def on_end(self, outcome: Outcome) -> None:
        self.outcome = outcome

    def on_refusal(self, error: InputError) -> None:
        self._error = error

    def _note_interrupt(self) -> None:
        self._interrupted = True
        if self._display:
            self._display.ignore_failures()

    def _close(self, withheld: str, succeeded: bool) -> None:
        display = self._display
        if display is None:
            self._screen.write(withheld)
        elif not succeeded:
            if not display.failed or self.outcome is None:
                print(display.complaint or "The run was stopped.", file=self._screen)
            for log in self._logs:
                print(f"Snakemake's log: {log}", file=self._screen)
        elif self._args.dryrun:
            count = f"{format_count(display.done, 'job')} would run."
            print(count if display.done else "Nothing to be done.", file=self._screen)


@contextmanager
def _quote_interpreter() -> Iterator[None]:
    """Quote `sys.executable`, which Snakemake pastes into shell commands, spaces and all."""
    plain, sys.executable = sys.executable, shlex.quote(sys.executable)
    try:
        yield
    finally:
        sys.executable = plain


def main() -> None:
    """Run the pipeline with the process's arguments. This is what `./run` calls."""
    start_quickly()
    start_process()
    with exit_plainly():
        sys.exit(launch(sys.argv[1:]))


if __name__ == "__main__":
    main()
