"""Run Snakemake so that exactly the right jobs rerun. `./run` and `bestmember reproduce` end here.

Snakemake judges by file times and by notes in `.snakemake/`, and does not see the library. So the
jobs are planned first, their outputs are compared with their receipts, and Snakemake is told which
to make again.
"""

import hashlib
import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bestmember.config.loading import Settings, merge, read_assignments, read_file, validate
from bestmember.errors import InputError
from bestmember.files import write_text
from bestmember.pipeline.places import PIPELINE, path_of
from bestmember.pipeline.plan import PlannedJob, Workflow, plan
from bestmember.provenance.code_cache import CodeCache
from bestmember.provenance.freshness import Finding, Inspector
from bestmember.startup import lighten_imports

_PROFILES = PIPELINE / "workflow" / "profiles"
_REASONS_SHOWN = 8
# Options that only say what to make and how: with nothing to make, Snakemake need not start.
_PLAIN_OPTIONS = {"-c", "--cores", "-d", "--directory", "-C", "--config", "--configfile"}


def launch(arguments: Sequence[str], workflow: Workflow | None = None) -> int:
    """Run the pipeline with Snakemake's command-line arguments, and return the exit status."""
    from snakemake import cli

    workflow = workflow or Workflow(Path())
    parser, args = cli.parse_args(_with_defaults(arguments, workflow))
    workflow = replace(workflow, directory=Path(args.directory or workflow.directory).absolute())
    overrides = merge(
        *(read_file(_find_config(Path(path))) for path in args.configfile or ()),
        read_assignments(args.config or ()),
    )
    configfile = resolve_config(overrides, workflow.directory)
    args.config, args.configfile, args.directory = None, [configfile], workflow.directory
    args.targets = list(args.targets) or ["all"]
    if args.cores is None and args.jobs is None:
        args.cores = cli.parse_cores("all")

    with _only_run_in(workflow.directory, unless=args.dryrun):
        jobs = plan(workflow, configfile, args.targets)
        fingerprint = CodeCache(workflow.directory)
        for job in jobs:
            fingerprint(job.script)  # once here, rather than in every job
        fingerprint.save()
        findings = list(Inspector(workflow.results, fingerprint).findings(jobs))
        options = {word.partition("=")[0] for word in arguments if word.startswith("-")}
        if not findings and options <= _PLAIN_OPTIONS:
            print("Nothing to be done: every result is up to date.", file=sys.stderr)
            return 0
        _explain(findings)
        _settle_times(jobs, workflow.results)
        _force(args, [os.path.normpath(f"{workflow.results_name}/{f.file}") for f in findings])
        _lighten_jobs()
        return 0 if cli.args_to_api(args, parser) else 1


def resolve_config(overrides: Settings, directory: Path) -> Path:
    """Validate the defaults with the overrides, and write the result for Snakemake to read."""
    config = validate(merge(read_file(PIPELINE / "config" / "config.yaml"), overrides))
    text = json.dumps(config.model_dump(mode="json"), indent=1)
    digest = hashlib.sha256(text.encode()).hexdigest()[:16]
    path = directory / ".snakemake" / "bestmember" / f"config-{digest}.json"
    if not path.is_file():
        write_text(text, path)
    return path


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


def _find_config(path: Path) -> Path:
    """`config/quick.yaml` works from any folder, and from an installed package."""
    return PIPELINE / path if not path.exists() and (PIPELINE / path).is_file() else path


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
    """Snakemake always reruns a job whose input is newer, as after a copy or a touch."""
    for job in jobs:
        inputs = [path for name in job.inputs if (path := path_of(name, results)).exists()]
        newest = max((path.stat().st_mtime_ns for path in inputs), default=0)
        for path in (results / name for name in job.outputs):
            if path.exists() and path.stat().st_mtime_ns < newest:
                os.utime(path, ns=(newest, newest))


def _lighten_jobs() -> None:
    site = str(Path(__file__).with_name("_job_site"))
    others = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join([site, *(p for p in others if p and p != site)])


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
