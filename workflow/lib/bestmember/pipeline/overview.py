"""The report and the gathered claims, which every run leaves true to its folder.

They are no jobs, since a job would remake the stale results that it is to show, and would not run
after a failure. They are planned, stamped and audited like the outputs of one.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bestmember.claims.moves import moves
from bestmember.claims.qualifiers import KEPT_STAND_IN_TABLE, STAND_IN_TABLE, read_flips
from bestmember.config.changes import changes, from_defaults
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.freshness import FileProblem, FreshnessChecker, PlannedJob
from bestmember.provenance.held_claims import Rows
from bestmember.provenance.history import read_history
from bestmember.provenance.paths import CLAIMS, IN_PIPELINE, PIPELINE, REPORT, name_of, path_of
from bestmember.provenance.stamped_files import write_result
from bestmember.provenance.stamps import (
    Stamp,
    now,
    remove_with_receipt,
    sha256,
)
from bestmember.storage.files import read_table

if TYPE_CHECKING:
    from bestmember.pipeline.job_plan import JobPlan
    from bestmember.pipeline.workflow_info import Study

#: Each file, and the name under which it is a target too.
OVERVIEW = {REPORT: "report_page", CLAIMS: "all_claims"}

_CODE = LIBRARY / "report" / "page.py"
TEMPLATES = PIPELINE / "workflow" / "report" / "page"


def overview_jobs(
    survey: JobPlan, findings: Iterable[FileProblem], results: Path
) -> list[PlannedJob]:
    """What would write the two files, given what is wrong with the others."""
    wrong = {finding.file: finding for finding in findings}
    captions = {name: text for job in survey.jobs for name, text in job.captions.items()}
    taken = {name for job in survey.jobs for name in job.outputs}
    sections = []
    for study in survey.outline.studies:
        files = [name for name in study.results if name in taken]
        taken -= set(files)  # a file is shown by the first study that has it
        if section := _section(study, files, captions, wrong):
            sections.append(section)
    tables = [section["claims"] for section in sections if section["claims"]]
    texts = [section["introduction"] for section in sections]
    shown = [name for section in sections for item in section["items"] for name in item]
    templates = [name_of(file, results) for file in sorted(TEMPLATES.glob("[a-z]*"))]
    inputs = tuple(dict.fromkeys(filter(None, [*tables, *texts, *shown, *templates])))
    config = survey.outline.config
    claims = [row for name in tables for row in read_table(results / name)]
    is_fresh = STAND_IN_TABLE in captions and STAND_IN_TABLE not in wrong
    known = read_flips(results / STAND_IN_TABLE if is_fresh else KEPT_STAND_IN_TABLE)
    flips = {name: known[name] for row in claims if (name := row.get("finding")) in known}
    page = {
        "title": survey.outline.title,
        "sections": sections,
        "settings": [asdict(change) for change in from_defaults(config)],
        "since": _since(results, config, claims),
        "flips": flips,
    }
    return [
        *[PlannedJob(OVERVIEW[CLAIMS], _CODE, {}, {"flips": flips}, tuple(tables), (CLAIMS,))]
        * bool(tables),
        *[PlannedJob(OVERVIEW[REPORT], _CODE, {}, page, inputs, (REPORT,))] * bool(sections),
    ]


def remove_overview(results: Path) -> None:
    """Done before any job runs, so that a killed run leaves no report that is out of date."""
    for name in OVERVIEW:
        remove_with_receipt(results, name)


def refresh_overview(jobs: list[PlannedJob], results: Path, code: CodeCache) -> None:
    """Write whichever of the two files is not yet true."""
    for name in OVERVIEW.keys() - {name for job in jobs for name in job.outputs}:
        remove_with_receipt(results, name)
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
        write_result(_content(job, results), results, name, stamp, started=started)


def pin_overview_code(code: CodeCache) -> None:
    """Take its fingerprint before the jobs run: if it is edited meanwhile, the report is stale."""
    code.pin(_CODE)


def _content(job: PlannedJob, results: Path) -> Any:
    from bestmember.report.page import gather_claims, render

    if job.outputs == (CLAIMS,):
        return gather_claims((results / name for name in job.inputs), **job.parameters)
    return render(TEMPLATES, results, **job.parameters)


def _since(results: Path, config: dict[str, Any], claims: Rows) -> dict[str, Any] | None:
    """The latest run that left other claims or had other settings, and those settings.

    A run that changes neither thus leaves the report as it is.
    """
    for run in reversed(read_history(results)):
        changed = changes(run.config, config)
        same = [row["id"] for row in run.claims] == [row["id"] for row in claims]
        if run.claims and (changed or not same or moves(run.claims, claims)):
            return {"run": run.number, "settings": [asdict(change) for change in changed]}
    return None


def _section(
    study: Study,
    files: list[str],
    captions: dict[str, str],
    wrong: dict[str, FileProblem],
) -> dict[str, Any] | None:
    files = [name for name in files if name.endswith((".png", ".csv", ".txt"))]
    stale = [name for name in files if name in wrong and wrong[name].problem == "stale"]
    shown = [name for name in files if name not in wrong or name in stale]
    if not shown:
        return None
    claims = next((name for name in shown if Path(name).name == CLAIMS), None)
    introduction = f"{IN_PIPELINE}workflow/report/{study.name}/index.rst"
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
