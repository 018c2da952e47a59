"""The *overview*: the report and the gathered claims, which every run leaves true to its folder.

They are not Snakemake jobs, since a job would remake the stale results that it is meant to show,
and would not run after a failure. But they are planned, stamped and audited like a job's outputs.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from bestmember.claims.moves import moves
from bestmember.claims.qualifiers import KEPT_STAND_IN_TABLE, STAND_IN_TABLE, read_flips
from bestmember.config.changes import find_changes, find_changes_from_defaults
from bestmember.pipeline.job_plan import OVERVIEW, JobPlan
from bestmember.pipeline.workflow_info import Study
from bestmember.provenance.claim_tables import Rows
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.freshness import FileProblem, FreshnessChecker, PlannedJob
from bestmember.provenance.history import read_history
from bestmember.provenance.ownership import remove_result
from bestmember.provenance.paths import (
    ARTICLE,
    CLAIMS,
    GLOSSARY,
    IN_PIPELINE,
    PIPELINE,
    PLOTTED,
    REPORT,
    SYSTEMS,
    name_of,
    path_of,
)
from bestmember.provenance.stamped_files import write_result
from bestmember.provenance.stamps import Stamp, now, sha256
from bestmember.storage.files import read_table

#: The folder of the report's templates.
TEMPLATES = PIPELINE / "workflow" / "report" / "page"

_CODE = LIBRARY / "report" / "page.py"


def plan_overview(
    plan: JobPlan, problems: Iterable[FileProblem], results: Path
) -> list[PlannedJob]:
    """Return the jobs that would write the gathered claims and the report.

    `problems` is what is wrong with the other files of the folder `results`: a stale result is
    shown and marked, and a damaged one is left out. A file with nothing to show gets no job.
    """
    wrong = {problem.file: problem for problem in problems}
    captions = {name: text for job in plan.jobs for name, text in job.captions.items()}
    unshown = {name for job in plan.jobs for name in job.outputs}
    sections = []
    for study in plan.info.studies:
        files = [name for name in study.results if name in unshown]
        unshown -= set(files)  # a file is shown by the first study that has it
        for part, own in _split_study(study, files, plan.info.config["seed"]):
            if section := _outline_section(part, own, captions, wrong, results):
                sections.append(section)
    tables = [section["claims"] for section in sections if section["claims"]]
    texts = [section["introduction"] for section in sections]
    shown = [name for section in sections for item in section["items"] for name in item]
    sources = [*sorted(TEMPLATES.glob("[a-z]*")), *filter(Path.is_file, [GLOSSARY])]
    templates = [name_of(file, results) for file in sources]
    inputs = tuple(dict.fromkeys(filter(None, [*tables, *texts, *shown, *templates])))
    config = plan.info.config
    claims = [row for name in tables for row in read_table(results / name)]
    # Which findings flip with a stand-in's settings: by the folder's own table if that is fresh.
    is_fresh = STAND_IN_TABLE in captions.keys() - wrong and (results / STAND_IN_TABLE).is_file()
    known = read_flips(results / STAND_IN_TABLE if is_fresh else KEPT_STAND_IN_TABLE)
    flips = {name: known[name] for row in claims if (name := row.get("finding")) in known}
    page = {
        "title": plan.info.title,
        "sections": sections,
        "settings": [asdict(change) for change in find_changes_from_defaults(config)],
        "since": _find_earlier_run(results, config, claims),
        "flips": flips,
        "article": ARTICLE if ARTICLE not in wrong and (results / ARTICLE).is_file() else None,
    }
    stale = [row["id"] for name in tables if name in wrong for row in read_table(results / name)]
    jobs = []
    if tables:
        marks = {"flips": flips, "stale": stale}
        jobs.append(PlannedJob(OVERVIEW[CLAIMS], _CODE, {}, marks, tuple(tables), (CLAIMS,)))
    if sections:
        jobs.append(PlannedJob(OVERVIEW[REPORT], _CODE, {}, page, inputs, (REPORT,)))
    return jobs


def remove_overview(results: Path) -> None:
    """Remove the overview before any job runs, so that a killed run leaves none out of date."""
    for name in OVERVIEW:
        remove_result(results, name)


def refresh_overview(jobs: list[PlannedJob], results: Path, code: CodeCache) -> None:
    """Run each of the overview's jobs whose file is not fresh, and remove a file with no job."""
    for name in OVERVIEW.keys() - {name for job in jobs for name in job.outputs}:
        remove_result(results, name)
    for job in jobs:
        if not any(FreshnessChecker(results, code).check_jobs([job])):
            continue
        started, (name,) = now(), job.outputs
        stamp = Stamp(
            rule=job.rule,
            script=job.script.relative_to(LIBRARY.parent).as_posix(),
            code=code.fingerprint(job.script),
            wildcards={},
            parameters=job.parameters,
            seed=None,
            inputs={each: sha256(path_of(each, results)) for each in job.inputs},
            versions=code.pin(job.script).read_versions(),
        )
        write_result(_render(job, results), results, name, stamp, started=started)


def pin_overview_code(code: CodeCache) -> None:
    """Fingerprint the report's code before the jobs run, so that a later edit makes it stale."""
    code.pin(_CODE)


def _render(job: PlannedJob, results: Path) -> Any:
    from bestmember.report.page import gather_claims, render

    if job.outputs == (CLAIMS,):
        return gather_claims((results / name for name in job.inputs), **job.parameters)
    return render(TEMPLATES, results, **job.parameters)


def _find_earlier_run(results: Path, config: dict[str, Any], claims: Rows) -> dict[str, Any] | None:
    """Find the latest run that left other claims or had other settings, and those settings.

    The report compares itself with that run, so a run that changes neither leaves it as it is.
    """
    for run in reversed(read_history(results)):
        changed = find_changes(run.config, config)
        same = [row["id"] for row in run.claims] == [row["id"] for row in claims]
        if run.claims and (changed or not same or moves(run.claims, claims)):
            return {"run": run.number, "settings": [asdict(change) for change in changed]}
    return None


def _split_study(study: Study, files: list[str], seed: int) -> Iterator[tuple[Study, list[str]]]:
    """Yield a study with its files or, for `systems`, each system as a study `systems/NAME`."""
    if study.name != SYSTEMS:
        yield study, files
        return
    for name, settings in study.parameters.items():
        if isinstance(settings, dict):
            folder = f"{SYSTEMS}/{name}"
            own = [file for file in files if file.startswith(f"{folder}/")]
            yield replace(study, name=folder, parameters={"seed": seed, **settings}), own


def _outline_section(
    study: Study,
    files: list[str],
    captions: dict[str, str],
    wrong: dict[str, FileProblem],
    results: Path,
) -> dict[str, Any] | None:
    """Describe a study's section of the report, or return None if it has nothing to show."""
    files = [name for name in files if name.endswith((".png", ".csv", ".txt"))]
    files = [name for name in files if not name.endswith(PLOTTED)]
    stale = [name for name in files if name in wrong and wrong[name].problem == "stale"]
    shown = [
        name
        for name in files
        if name in stale or (name not in wrong and (results / name).is_file())
    ]
    if not shown:
        return None
    claims = next((name for name in shown if Path(name).name == CLAIMS), None)
    introduction = f"{IN_PIPELINE}workflow/report/{study.name.partition('/')[0]}/index.rst"
    return {
        "name": study.name,
        "introduction": introduction if path_of(introduction, Path()).is_file() else None,
        "claims": claims,
        "items": [[name, captions.get(name)] for name in shown if name != claims],
        # Today's settings did not make a stale file. Its lineage has those that did.
        "parameters": {} if stale else study.parameters,
        "stale": stale,
        "absent": [name for name in files if name not in shown],
    }
