"""Show a run's progress: a bar on a terminal, and a short line for each job elsewhere."""

import logging
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from bestmember.provenance.freshness import FileProblem, PlannedJob
from bestmember.provenance.paths import LOGS, name_of

_REASONS_SHOWN = 5
_LONGEST_CAUSE = 300
_POLL_SECONDS = 1.0


@dataclass
class _RunningJob:
    log: Path
    name: str
    since: float = field(default_factory=time.monotonic)
    lines_read: int = 0

    def lines(self) -> list[str]:
        """Return the complete lines that the job's log holds so far."""
        with suppress(OSError):
            return self.log.read_text("utf-8", errors="replace").split("\n")[:-1]
        return []


class Display:
    """The progress of a run, drawn from Snakemake's log records.

    Add it as a filter to Snakemake's logger. It lets every record pass.
    """

    def __init__(
        self,
        stream: TextIO,
        results: Path,
        jobs: Iterable[PlannedJob],
        problems: list[FileProblem],
        *,
        dry_run: bool,
        quiet: bool,
    ) -> None:
        self._stream, self._results, self._dry_run, self._quiet = stream, results, dry_run, quiet
        self._rules = {job.rule for job in jobs}
        self._problems = {problem.file: problem for problem in problems}
        self._running: dict[int, _RunningJob] = {}
        self._total = 0
        self._is_stopping = False
        self._bar: Any = None
        #: The last error of Snakemake's own.
        self.complaint = ""
        self._lock, self._closed = threading.RLock(), threading.Event()
        #: How many jobs have ended well or, in a dry run, been listed; and how many have failed.
        self.done = self.failed = 0

    def filter(self, record: logging.LogRecord) -> bool:
        """Show what one of Snakemake's log records says, and return True to let it pass."""
        event = getattr(getattr(record, "event", None), "value", None)
        with self._lock:
            if event == "run_info" and not self._total:
                self._begin(vars(record)["stats"])
            elif event == "job_info" and vars(record)["log"]:
                self._start(vars(record))
            elif event == "job_finished":
                self._finish(vars(record)["job_id"])
            elif event == "job_error":
                self._fail(vars(record)["jobid"])
            elif record.levelno >= logging.ERROR:
                self.complaint = record.getMessage().strip()
        return True

    def list_job(self, rule: str, log: str, outputs: Iterable[str], is_forced: bool) -> None:
        """Show a job of a dry run, with its reason. Its files are named within the results."""
        self.done += 1
        problem = next((self._problems[name] for name in outputs if name in self._problems), None)
        why = problem.detail if problem else "forced" if is_forced else "an input is made again"
        self._say(f"{rule} ({_name_job(log)}): {why}")

    def ignore_failures(self) -> None:
        """Report no more failed jobs, since the user has stopped the run and caused them."""
        self._is_stopping = True

    def close(self) -> None:
        """Take the bar off the screen, and stop watching the jobs' logs."""
        self._closed.set()
        with self._lock:
            if self._bar:
                self._bar.stop()
            self._bar = None

    def _begin(self, counts: dict[str, int]) -> None:
        self._total = sum(count for rule, count in counts.items() if rule in self._rules)
        if self._dry_run:
            return
        threading.Thread(target=self._watch_logs, daemon=True).start()
        if self._quiet:
            return
        causes = [
            f for f in self._problems.values() if f.problem != "missing" and not f.is_inherited
        ]
        for problem in causes[:_REASONS_SHOWN]:
            self._say(f"{problem.file} is {problem.problem}: {problem.detail}")
        if len(causes) > _REASONS_SHOWN:
            self._say(f"... and {len(causes) - _REASONS_SHOWN} more")
        if self._stream.isatty():
            self._bar = _start_bar(self._stream, self._total)

    def _start(self, job: dict[str, Any]) -> None:
        log = Path(job["log"][0]).absolute()
        log_name = name_of(log, self._results)
        if self._dry_run:
            outputs = [name_of(Path(file), self._results) for file in job["output"]]
            self.list_job(job["rule_name"], log_name, outputs, job["reason"].startswith("Forced"))
        else:
            self._running[job["jobid"]] = _RunningJob(log, _name_job(log_name))
            self._advance()

    def _finish(self, id: int) -> None:
        if job := self._running.pop(id, None):
            self.done += 1
            self._relay(job)
            self._advance()
            if not (self._bar or self._quiet):
                count = f"{self.done:>{len(str(self._total))}}/{self._total}"
                self._say(f"[{count}] {job.name} ({time.monotonic() - job.since:.0f} s)")

    def _fail(self, id: int) -> None:
        if (job := self._running.pop(id, None)) and not self._is_stopping:
            self.failed += 1
            self._relay(job)
            self._say(f"Failed: {job.name}\n  {_find_cause(job.lines(), self.complaint)}")
            if job.log.is_file():
                self._say(f"  Its log: {job.log}")

    def _watch_logs(self) -> None:
        while not self._closed.wait(_POLL_SECONDS):
            with self._lock:
                for job in self._running.values():
                    # Until the job has started, its log is that of an earlier run.
                    if time.monotonic() - job.since > _POLL_SECONDS:
                        self._relay(job)

    def _relay(self, job: _RunningJob) -> None:
        lines = job.lines()
        for line in lines[job.lines_read :]:
            if line.startswith("Warning: "):
                self._say(f"{job.name}: {line}")
        job.lines_read = len(lines)

    def _advance(self) -> None:
        if self._bar:
            names = ", ".join(job.name for job in self._running.values())
            self._bar.update(self._bar.task_ids[0], completed=self.done, description=names)

    def _say(self, text: str) -> None:
        if self._bar:
            self._bar.console.out(text, highlight=False)
        else:
            print(text, file=self._stream, flush=True)


def _name_job(log: str) -> str:
    return log.removeprefix(f"{LOGS}/").removesuffix(".log")


def _find_cause(log: list[str], complaint: str) -> str:
    """Return why a job failed: its own last error or, without one, what Snakemake saw."""
    errors = [position for position, line in enumerate(log) if line.startswith("Error: ")]
    if errors:
        return "\n  ".join(log[errors[-1] :])
    if "died with" in complaint:
        signal = complaint.rpartition("died with")[2].partition("\n")[0]
        hint = " The system does that to a job that runs out of memory."
        return f"It died with{signal}{hint if 'SIGKILL' in signal else ''}"
    if len(log) < 2:
        return "It stopped as it started. Any message of its own stands above."
    return (complaint or log[-1]).splitlines()[-1][:_LONGEST_CAUSE]


def _start_bar(stream: TextIO, total: int) -> Any:
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    names = Column(ratio=1, no_wrap=True, overflow="ellipsis")
    bar = progress.Progress(
        progress.BarColumn(bar_width=24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False, table_column=names),
        console=Console(file=stream),
        expand=True,
        transient=True,
        refresh_per_second=2,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", total=total)
    bar.start()
    return bar
