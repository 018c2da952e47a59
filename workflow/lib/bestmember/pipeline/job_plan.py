"""The jobs that a run asks for, and those behind everything else that its folder holds."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.pipeline.graph import GraphJob, jobs_behind, stages, without_limits
from bestmember.pipeline.workflow_info import Study, WorkflowInfo
from bestmember.provenance.paths import CLAIMS, REPORT, name_of
from bestmember.provenance.stamps import receipts

#: The two files that every run rewrites, each with the name under which it is a target too.
OVERVIEW = {REPORT: "report_page", CLAIMS: "all_claims"}


@dataclass(frozen=True)
class JobPlan:
    outline: WorkflowInfo
    #: Snakemake's `DAGSettings`, with each stage's name replaced by its files.
    settings: Any
    asked: list[GraphJob]
    #: Those, and the jobs of each study of which the folder holds any part.
    jobs: list[GraphJob]

    def behind(self, names: Iterable[str]) -> set[str]:
        """The files that are made on the way to these, and they themselves."""
        wanted = set(names)
        for job in reversed(self.jobs):
            if not wanted.isdisjoint(job.outputs):
                wanted.update(job.inputs, job.outputs)
        return wanted


def survey(workflow: Any, outline: WorkflowInfo, settings: Any) -> JobPlan:
    """Plan in the current directory, and change nothing."""
    from snakemake.settings.types import DAGSettings

    def plan(chosen: Any) -> list[GraphJob]:
        return jobs_behind(workflow, outline.results, chosen)

    def paths(names: Iterable[str]) -> set[str]:
        return {os.path.normpath(outline.results / name) for name in names}

    def results_of(studies: Iterable[Study]) -> set[str]:
        return paths(name for study in studies for name in study.results)

    def spelled_out(words: Iterable[str], jobs: list[GraphJob]) -> set[str]:
        found = {word for word in words if word not in stage_of}
        for word in set(words) - found:
            files = paths(n for job in jobs if stage_of[word] in job.stages for n in job.outputs)
            if not files:
                raise InputError(f"No job behind these targets belongs to the stage `{word}`.")
            found |= files
        return found

    def is_overview(word: str) -> bool:
        return word in OVERVIEW.values() or name_of(Path(word), outline.results) in OVERVIEW

    stage_of, held = stages(workflow), _held(outline)
    usual = [study for study in outline.studies if study.by_default]
    targets = set(map(str, settings.targets))
    if any(map(is_overview, targets)):
        targets = {word for word in targets if not is_overview(word)} | results_of(held or usual)
    if named := targets & stage_of.keys():
        everywhere = plan(DAGSettings(targets=results_of([*usual, *held]) | (targets - named)))
        targets = spelled_out(targets, everywhere)
    forced = {word for word in settings.forcerun if not is_overview(word)}
    limits = {"forcerun": forced, "until": settings.until, "omit_from": settings.omit_from}
    if any(word in stage_of for words in limits.values() for word in words):
        within = plan(DAGSettings(targets=targets))
        limits = {option: spelled_out(words, within) for option, words in limits.items()}
    settings = replace(settings, targets=targets, **limits)
    if settings.until or settings.omit_from:
        settings = without_limits(workflow, settings)
        if not settings.targets:
            raise InputError("--until and --omit-from leave no job of these targets.")
    asked = plan(settings)
    outputs = [name for job in asked for name in job.outputs]
    made, held = paths(outputs), _held(outline, outputs)  # as when the report is written
    if results_of(held) <= made:
        return JobPlan(outline, settings, asked, asked)
    names = {study.target for study in outline.studies} & targets  # rules may ask what was named
    return JobPlan(outline, settings, asked, plan(DAGSettings(made | results_of(held) | names)))


def _held(outline: WorkflowInfo, coming: Iterable[str] = ()) -> list[Study]:
    recorded = {*coming, *(name for name, _ in receipts(outline.results))}
    folders = {name.partition("/")[0] for name in recorded}
    return [study for study in outline.studies if study.name in folders]
