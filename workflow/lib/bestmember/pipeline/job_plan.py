"""Plan the jobs that a run asks for, and those of every other study that its folder holds."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.pipeline.graph import (
    GraphJob,
    find_stages,
    find_study_outputs,
    list_jobs,
    resolve_limits,
)
from bestmember.pipeline.workflow_info import Study, WorkflowInfo
from bestmember.provenance.paths import CLAIMS, REPORT, name_of
from bestmember.provenance.stamps import read_receipts

#: The two files that every run rewrites, each with the name under which it is a target too.
OVERVIEW = {REPORT: "report_page", CLAIMS: "all_claims"}


@dataclass(frozen=True)
class JobPlan:
    """The jobs that make a run's targets, whether or not their outputs are up to date."""

    info: WorkflowInfo
    #: Snakemake's `DAGSettings`, with each stage's name replaced by its files.
    settings: Any
    #: The jobs that the targets need, each after the jobs that make its inputs.
    asked: list[GraphJob]
    #: The same jobs, and the jobs of each study of which the folder holds any part.
    jobs: list[GraphJob]

    def list_upstream(self, names: Iterable[str]) -> set[str]:
        """Return the files `names`, and all the files that are made or read on the way to them."""
        wanted = set(names)
        for job in reversed(self.jobs):
            if not wanted.isdisjoint(job.outputs):
                wanted.update(job.inputs, job.outputs)
        return wanted


def plan_jobs(workflow: Any, info: WorkflowInfo, settings: Any) -> JobPlan:
    """Plan a run in the current directory, without changing any result.

    Parameters
    ----------
    workflow
        Snakemake's workflow, after it has read the Snakefile.
    info
        What that Snakefile declared with `track_results`.
    settings
        Snakemake's `DAGSettings`: the targets, and any forced rules or limits. A stage such as
        `fit` may stand wherever a rule may.

    Raises
    ------
    InputError
        If no rule makes a target, or the limits leave no job.
    """
    from snakemake.settings.types import DAGSettings

    def list_for(chosen: Any) -> list[GraphJob]:
        return list_jobs(workflow, info.results, chosen)

    def paths(names: Iterable[str]) -> set[str]:
        return {os.path.normpath(info.results / name) for name in names}

    def results_of(studies: Iterable[Study]) -> set[str]:
        return paths(name for study in studies for name in study.results)

    def expand_stages(words: Iterable[str], jobs: list[GraphJob]) -> set[str]:
        found = {word for word in words if word not in stage_of}
        for word in set(words) - found:
            files = paths(n for job in jobs if stage_of[word] in job.stages for n in job.outputs)
            if not files:
                raise InputError(f"No job behind these targets belongs to the stage `{word}`.")
            found |= files
        return found

    def is_overview(word: str) -> bool:
        return word in OVERVIEW.values() or name_of(Path(word), info.results) in OVERVIEW

    stage_of, present = find_stages(workflow), _list_present_studies(info)
    usual = [study for study in info.studies if study.by_default]
    folders = [study.name for study in info.studies]
    targets = {
        target
        for word in map(str, settings.targets)
        for target in find_study_outputs(workflow, word, folders) or [word]
    }
    if any(
        each.name == "sweep" and each.target in targets and not each.results
        for each in info.studies
    ):
        raise InputError(
            "There is nothing to sweep. Name a study and its values, as in: "
            "bestmember sweep lorenz95 forcing=8,10 seed=0,1"
        )
    if any(map(is_overview, targets)):
        targets = {word for word in targets if not is_overview(word)} | results_of(present or usual)
    if named := targets & stage_of.keys():
        everywhere = list_for(
            DAGSettings(targets=results_of([*usual, *present]) | (targets - named))
        )
        targets = expand_stages(targets, everywhere)
    forced = {word for word in settings.forcerun if not is_overview(word)}
    limits = {"forcerun": forced, "until": settings.until, "omit_from": settings.omit_from}
    if any(word in stage_of for words in limits.values() for word in words):
        within = list_for(DAGSettings(targets=targets))
        limits = {option: expand_stages(words, within) for option, words in limits.items()}
    settings = replace(settings, targets=targets, **limits)
    if settings.until or settings.omit_from:
        settings = resolve_limits(workflow, settings)
        if not settings.targets:
            raise InputError("--until and --omit-from leave no job of these targets.")
    asked = list_for(settings)
    outputs = [name for job in asked for name in job.outputs]
    made, present = (
        paths(outputs),
        _list_present_studies(info, outputs),
    )  # as when the report is written
    if results_of(present) <= made:
        return JobPlan(info, settings, asked, asked)
    # A rule may ask which studies were named. Those that are whole need no second planning.
    partial = [study for study in info.studies if not results_of([study]) <= made]
    names = {study.target for study in partial} & targets
    others = list_for(DAGSettings((results_of(present) - made) | names))
    known = {job.outputs for job in asked}
    return JobPlan(info, settings, asked, [*asked, *(j for j in others if j.outputs not in known)])


def _list_present_studies(info: WorkflowInfo, coming: Iterable[str] = ()) -> list[Study]:
    recorded = {*coming, *(name for name, _ in read_receipts(info.results))}
    folders = {name.partition("/")[0] for name in recorded}
    # The article is a single file at the top, so it counts as its own folder.
    return [study for study in info.studies if folders & {study.name, *study.results}]
