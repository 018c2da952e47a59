"""Run Snakemake so that exactly the right jobs rerun. `./run` and `bestmember reproduce` end here.

Snakemake judges by file times and by notes in `.snakemake/`, and does not see the library. So the
jobs are planned first, their outputs are compared with their receipts, and Snakemake is told which
to make again.
"""

import io
import os
import shlex
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from dataclasses import replace
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.places import PIPELINE, path_of
from bestmember.pipeline.plan import PlannedJob, Workflow, plan
from bestmember.pipeline.request import Request, config_files, write_config
from bestmember.provenance.code_cache import CodeCache
from bestmember.provenance.freshness import Finding, Inspector
from bestmember.provenance.record import describes_receipts, read_record, write_record
from bestmember.provenance.stamps import now, receipts
from bestmember.startup import lighten_imports

_PROFILES = PIPELINE / "workflow" / "profiles"
_REASONS_SHOWN = 8
# Options that only say what to make and how: with nothing to make, Snakemake need not start.
_PLAIN_OPTIONS = {"-c", "--cores", "-d", "--directory", "-C", "--config", "--configfile"}


def launch(arguments: Sequence[str], workflow: Workflow | None = None) -> int:
    """Run the pipeline with Snakemake's command-line arguments, and return the exit status."""
    from snakemake import cli

    started = now()
    workflow = workflow or Workflow(Path())
    with _without_profile_notice():
        parser, args = cli.parse_args(_with_defaults(arguments, workflow))
    workflow = replace(workflow, directory=Path(args.directory or workflow.directory).absolute())
    request = Request(
        snakefile=workflow.snakefile.relative_to(PIPELINE).as_posix(),
        results_name=workflow.results_name,
        targets=[str(target) for target in args.targets] or ["all"],
        files=config_files(map(Path, args.configfile or ())),
        assignments=list(args.config or ()),
    )
    config = request.config()
    configfile = write_config(config, workflow.directory)
    args.config, args.configfile, args.directory = None, [configfile], workflow.directory
    args.targets = request.targets
    if args.cores is None and args.jobs is None:
        args.cores = cli.parse_cores("all")

    with _only_run_in(workflow.directory, unless=args.dryrun):
        jobs = plan(workflow, configfile, request.targets)
        findings = _inspect(jobs, workflow)
        options = {word.partition("=")[0] for word in arguments if word.startswith("-")}
        succeeded = idle = not findings and options <= _PLAIN_OPTIONS
        if idle:
            print("Nothing to be done: every result is up to date.", file=sys.stderr)
        else:
            _explain(findings)
            _settle_times(jobs, workflow.results)
            _force(args, [os.path.normpath(f"{workflow.results_name}/{f.file}") for f in findings])
            _lighten_jobs()
            with _quoted_interpreter():
                succeeded = cli.args_to_api(args, parser)
        if not args.dryrun and _needs_record(workflow.results, request, started, not findings):
            times = {"started": started, "ended": now()}
            write_record(workflow.results, request, config, **times, succeeded=succeeded)
    return 0 if succeeded else 1


def _inspect(jobs: list[PlannedJob], workflow: Workflow) -> list[Finding]:
    fingerprint = CodeCache(workflow.directory)
    for job in jobs:
        fingerprint(job.script)  # once here, rather than in every job
    fingerprint.save()
    return list(Inspector(workflow.results, fingerprint).findings(jobs))


def _needs_record(results: Path, request: Request, started: str, up_to_date: bool) -> bool:
    """Whether a job ran, or the results answer a request that the record does not show."""
    if any(receipt.ended >= started for _, receipt in receipts(results)):
        return True
    record = read_record(results)
    return up_to_date and not (
        record and record.requests[-1] == request and describes_receipts(record, results)
    )


@contextmanager
def _without_profile_notice() -> Iterator[None]:
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            yield
    except BaseException:
        sys.stderr.write(said.getvalue())
        raise


def _with_defaults(arguments: Sequence[str], workflow: Workflow) -> list[str]:
    """Add the Snakefile and the default profile, and find `--profile slurm` wherever we are."""
    words = [part for word in arguments for part in _split_profile(word)]
    for position, word in enumerate(words[1:], 1):
        if words[position - 1] == "--profile" and not Path(word).exists():
            bundled = _PROFILES / word.removeprefix("workflow/profiles/")
            words[position] = str(bundled) if bundled.is_dir() else word
    return [
        *("--snakefile", str(workflow.snakefile), "--workflow-profile", str(_PROFILES / "default")),
        *words,
    ]


def _split_profile(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith("--profile=") else [word]


@contextmanager
def _only_run_in(directory: Path, *, unless: bool) -> Iterator[None]:
    """Snakemake's own lock outlives a killed run. The system frees this one."""
    from filelock import FileLock, Timeout

    lock = FileLock(directory / ".snakemake" / "bestmember" / "lock", blocking=False)
    try:
        if not unless:
            lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run is working in {directory}. Wait for it, or use -d."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _explain(findings: list[Finding]) -> None:
    causes = [f for f in findings if f.problem != "missing" and not f.detail.endswith("is stale")]
    for finding in causes[:_REASONS_SHOWN]:
        print(f"{finding.file} is {finding.problem}: {finding.detail}", file=sys.stderr)
    if len(causes) > _REASONS_SHOWN:
        print(f"... and {len(causes) - _REASONS_SHOWN} more", file=sys.stderr)


def _settle_times(jobs: list[PlannedJob], results: Path) -> None:
    """Snakemake reruns a job if an input is newer than an output or its benchmark."""
    for job in jobs:
        inputs = [path for name in job.inputs if (path := path_of(name, results)).exists()]
        newest = max((path.stat().st_mtime_ns for path in inputs), default=0)
        for path in (results / name for name in (*job.outputs, *job.benchmark)):
            if path.exists() and path.stat().st_mtime_ns < newest:
                os.utime(path, ns=(newest, newest))


def _lighten_jobs() -> None:
    site = str(Path(__file__).with_name("_job_site"))
    others = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join([site, *(p for p in others if p and p != site)])


@contextmanager
def _quoted_interpreter() -> Iterator[None]:
    """Snakemake pastes `sys.executable` into shell commands, where a space would split it."""
    plain, sys.executable = sys.executable, shlex.quote(sys.executable)
    try:
        yield
    finally:
        sys.executable = plain


def _force(args: Namespace, files: list[str]) -> None:
    args.forcerun = {*(args.forcerun or ()), *files}


def main() -> None:
    lighten_imports()
    try:
        sys.exit(launch(sys.argv[1:]))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
