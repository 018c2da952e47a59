"""Check every result in a folder, wherever the folder has been copied, and change nothing in it."""

import tempfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.folder import findings_in
from bestmember.pipeline.gate import gates
from bestmember.pipeline.job_plan import JobPlan, survey
from bestmember.pipeline.overview import OVERVIEW, overview_jobs
from bestmember.pipeline.recompute import recomputed_differences
from bestmember.pipeline.remedy import remedy
from bestmember.pipeline.request import Request, write_config
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.freshness import FileProblem, FreshnessChecker
from bestmember.provenance.history import read_history
from bestmember.provenance.paths import LOGS, PIPELINE, RECEIPTS, RECORD
from bestmember.provenance.ro_crate import describes_folder
from bestmember.provenance.stamps import receipts

# What the checkout and `./run bench` keep in the folder.
_ALSO_AT_HOME = ("README.md", "benchmarks*.csv", RECORD)


@dataclass(frozen=True)
class Audit:
    """The number of files checked, and each finding with the command that mends it."""

    checked: int
    findings: list[tuple[FileProblem, str]]


def audit(results: Path, *, recompute: bool = False) -> Audit:
    """Hold each file to its receipt, to today's code, and to the config of the latest run."""
    recorded, runs = [name for name, _ in receipts(results)], read_history(results)
    request, found = Request(**runs[-1].request) if runs else Request(), None
    if runs:
        found = plan_request(results, request)
        findings = findings_against(results, found)
        if recompute:
            named = {finding.file for finding in findings}
            differing = recomputed_differences(request, found.jobs, results)
            findings += [finding for finding in differing if finding.file not in named]
    else:
        findings = _damage_among(results, recorded)
    if not (runs and (results / RECORD).is_file()):
        findings.append(FileProblem(RECORD, "missing", "so what made the folder cannot be told"))
    elif not findings and not describes_folder(results):
        findings.append(FileProblem(RECORD, "stale", "it does not list the files that are here"))
    mend = remedy(findings, results, request, found) if findings else ""
    mended = [(finding, mend) for finding in findings]
    for name in _strays(results, {*recorded, *(finding.file for finding in findings)}, request):
        stray = FileProblem(name, "stray", "no run made it")
        mended.append((stray, remedy([stray], results, request, found)))
    return Audit(len(recorded), sorted(mended, key=lambda pair: pair[0].file))


def findings_among(results: Path, names: Collection[str]) -> list[FileProblem]:
    """What is wrong with these files. With no run to plan by, only damage can be told."""
    try:
        found = plan_request(results, Request(**read_history(results)[-1].request))
    except (IndexError, InputError):
        return _damage_among(results, names)
    every = findings_in(results, found, CodeCache(results.parent), reads=names.__contains__)
    if not OVERVIEW.keys().isdisjoint(names):
        every += FreshnessChecker(results, CodeCache(results.parent)).check_jobs(
            overview_jobs(found, every, results)
        )
    return [finding for finding in every if finding.file in names]


def findings_against(results: Path, found: JobPlan) -> list[FileProblem]:
    """What is wrong with the files that were asked for, and with any others that are there."""
    code = CodeCache(results.parent)
    every = findings_in(results, found, code)
    asked = {name for job in found.asked for name in job.outputs}
    findings = [each for each in every if each.problem != "missing" or each.file in asked]
    jobs = overview_jobs(found, every, results)
    explained = any(finding.problem != "left over" for finding in findings)
    inspector = FreshnessChecker(results, code)
    planned = {name for job in jobs for name in job.outputs}
    outdated = {finding.file for finding in inspector.check_jobs(jobs)}
    for name in OVERVIEW:
        damage = inspector.find_damage(name)
        if damage and damage.problem != "missing":
            findings.append(damage)
        elif not explained and (name in outdated or (name not in planned and not damage)):
            problem = damage.problem if damage else "stale"
            findings.append(FileProblem(name, problem, "it does not show what the folder holds"))
    return findings


def plan_request(results: Path, request: Request) -> JobPlan:
    """Plan in a scratch folder that links to the results, since Snakemake writes where it plans."""
    from snakemake.api import SnakemakeApi
    from snakemake.settings import types as settings

    snakefile = PIPELINE / request.snakefile
    if not snakefile.is_file():
        raise InputError(f"{results} was made by {snakefile}, which is gone.")
    quiet = settings.OutputSettings(quiet={settings.Quietness.ALL}, enable_file_logging=False)
    with tempfile.TemporaryDirectory() as scratch:
        linked = Path(scratch, request.results_name)
        linked.mkdir(exist_ok=True)
        for entry in results.iterdir() if results.is_dir() else ():
            if entry.name != ".snakemake":
                (linked / entry.name).symlink_to(entry)
        configfile = write_config(request.config(), Path(scratch))
        with SnakemakeApi(quiet) as api:
            workflow = api.workflow(
                resource_settings=settings.ResourceSettings(cores=1),
                config_settings=settings.ConfigSettings(configfiles=[configfile]),
                snakefile=snakefile,
                workdir=Path(scratch),
            )._workflow
            limits = {"until": set(request.until), "omit_from": set(request.omit_from)}
            chosen = settings.DAGSettings(targets=set(request.targets), **limits)
            return survey(workflow, next(gates(workflow)).outline, chosen)


def _damage_among(results: Path, names: Collection[str]) -> list[FileProblem]:
    return list(
        filter(None, map(FreshnessChecker(results, CodeCache(results.parent)).find_damage, names))
    )


def _strays(results: Path, known: set[str], request: Request) -> Iterator[str]:
    # `evaluate` may be pointed at a folder that holds other things, and owns only part of it.
    owned = {name.partition("/")[0] for name in known} if request.results_name == "." else None
    for entry in sorted(results.iterdir()):
        if entry.name in (LOGS, RECEIPTS) or any(map(entry.match, _ALSO_AT_HOME)):
            continue
        if owned is not None and entry.name not in owned:
            continue
        for path in sorted(entry.rglob("*")) if entry.is_dir() else [entry]:
            name = path.relative_to(results)
            hidden = any(part.startswith(".") for part in name.parts)
            if path.is_file() and not hidden and name.as_posix() not in known:
                yield name.as_posix()
