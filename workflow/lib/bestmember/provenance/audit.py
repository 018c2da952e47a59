"""Check every result in a folder, wherever the folder has been copied, and change nothing in it."""

import shlex
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.places import PIPELINE, path_of
from bestmember.pipeline.plan import PlannedJob, Workflow, plan
from bestmember.pipeline.request import Request, write_config
from bestmember.provenance.code_cache import CodeCache
from bestmember.provenance.freshness import Finding, Inspector
from bestmember.provenance.recompute import recomputed_differences
from bestmember.provenance.record import RECORD, describes_receipts, read_record
from bestmember.provenance.stamps import RECEIPTS, receipts

_DEFAULT_REQUEST = Request("Snakefile", "results", ["all"], [], [])


@dataclass(frozen=True)
class Audit:
    """The number of files checked, and each finding with the command that mends it."""

    checked: int
    findings: list[tuple[Finding, str]]


def results_folder(path: Path) -> Path:
    """The folder itself, or the `results` in it."""
    for folder in (path, path / "results"):
        if (folder / RECEIPTS).is_dir() or (folder / RECORD).is_file():
            return folder.absolute()
    raise InputError(f"{path} holds no results of bestmember. Name the folder that has {RECORD}.")


def audit(results: Path, *, recompute: bool = False) -> Audit:
    """Hold each file to its receipt, and to the latest request that covered it."""
    inspector = Inspector(results, CodeCache(results.parent))
    record = read_record(results)
    requests = record.requests if record else []
    latest = _mend(requests[-1] if requests else _DEFAULT_REQUEST, results)
    found: dict[str, tuple[Finding, str]] = {}
    covered: set[str] = set()
    for request in reversed(requests):
        jobs = _jobs(request, results)
        outputs = {name for job in jobs for name in job.outputs}
        sources = {name for job in jobs for name in job.inputs} - outputs
        for finding in _findings(
            inspector, request, jobs, results, recompute and not outputs <= covered
        ):
            if finding.file not in covered:
                found.setdefault(finding.file, (finding, _mend(request, results)))
        covered |= outputs
        for name in sources - covered:
            if (results / RECEIPTS / f"{name}.json").exists() and (
                damage := inspector.damage(name)
            ):
                found[name] = (damage, _mend(request, results))
        covered |= sources
    recorded = [name for name, _ in receipts(results)]
    for name in sorted(set(recorded) - covered):
        if record is None:
            if damage := inspector.damage(name):
                found[name] = (damage, latest)
        elif (results / name).exists():
            finding = Finding(name, "left over", "today's config and rules do not make it")
            found[name] = (finding, shlex.join(["rm", str(results / name)]))
    if record is None:
        found[RECORD] = (Finding(RECORD, "missing", "so stale files cannot be told"), latest)
    elif not describes_receipts(record, results):
        found[RECORD] = (Finding(RECORD, "stale", "it does not list the files' checksums"), latest)
    return Audit(len(recorded), sorted(found.values(), key=lambda pair: pair[0].file))


def _findings(
    inspector: Inspector, request: Request, jobs: list[PlannedJob], results: Path, recompute: bool
) -> Iterator[Finding]:
    yield from inspector.findings(jobs)
    if recompute:
        yield from recomputed_differences(request, jobs, results)


def _jobs(request: Request, results: Path) -> list[PlannedJob]:
    """Plan in a scratch folder that links to the results, since Snakemake writes where it plans."""
    with tempfile.TemporaryDirectory() as scratch:
        workflow = Workflow(Path(scratch), PIPELINE / request.snakefile, request.results_name)
        workflow.results.mkdir(exist_ok=True)
        for entry in results.iterdir():
            if entry.name != ".snakemake":
                (workflow.results / entry.name).symlink_to(entry)
        return plan(workflow, write_config(request.config(), workflow.directory), request.targets)


def _mend(request: Request, results: Path) -> str:
    if request.snakefile != _DEFAULT_REQUEST.snakefile:
        return f"repeat your `bestmember evaluate` command, with -o {shlex.quote(str(results))}"
    words = (
        ["./run"]
        if (PIPELINE / "run").is_file() and Path.cwd() == PIPELINE
        else ["bestmember", "reproduce"]
    )
    words += [target for target in request.targets if request.targets != ["all"]]
    link = ""
    directory = results.parent
    if results.name != request.results_name:
        # The pipeline writes to a folder called `results`, so a renamed copy needs a link.
        directory = results.with_name(f"{results.name}.mend")
        link = (
            f"{shlex.join(['mkdir', '-p', str(directory)])} && "
            f"{shlex.join(['ln', '-sfn', str(results), str(directory / 'results')])} && "
        )
    if directory != Path.cwd():
        words += ["-d", str(directory)]
    if request.files:
        words += ["--configfile", *(_short(path_of(name, Path())) for name, _ in request.files)]
    if request.assignments:
        words += ["--config", *request.assignments]
    return link + shlex.join(words)


def _short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
