"""Snakemake's graph of jobs, as plain data.

Snakemake has no public accessor for it, so `pyproject.toml` holds Snakemake to one series.
"""

import hashlib
import io
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.provenance.freshness import PlannedJob
from bestmember.provenance.paths import LOGS, name_of
from bestmember.provenance.stamps import as_stamped


@dataclass(frozen=True)
class GraphJob(PlannedJob):
    #: The steps of the chain that it performs.
    stages: frozenset[str] = frozenset()
    benchmark: tuple[str, ...] = ()


def jobs_behind(workflow: Any, results: Path, settings: Any) -> list[GraphJob]:
    """Our jobs behind the targets of Snakemake's `DAGSettings`, each after those that it needs.

    A job is ours if it runs a script, and has its log among those of the results folder.
    """
    patterns = {rule.script for rule in workflow.rules if not rule.output}
    with _graph(workflow, settings) as graph:
        order = TopologicalSorter({job: graph.job_dependencies(job) for job in _needed(graph)})
        return [
            _describe(job, results, from_pattern=job.rule.script in patterns)
            for job in order.static_order()
            if job.output and job.rule.script and job.log
            if name_of(Path(job.log[0]), results).startswith(f"{LOGS}/")
        ]


def without_limits(workflow: Any, settings: Any) -> Any:
    """Settings for the same jobs, as plain targets. Under `--until`, Snakemake can lose track of a
    job that follows another of the same stage."""
    with _graph(workflow, settings) as graph:
        jobs = _needed(graph)
        return replace(
            settings,
            targets={str(file) for job in graph.targetjobs for file in job.output},
            forcerun={
                str(file)
                for job in jobs
                if job.rule.name in settings.forcerun or not graph.forcefiles.isdisjoint(job.output)
                for file in job.output
            },
            until=frozenset(),
            omit_from=frozenset(),
        )


def _needed(graph: Any) -> list[Any]:
    return list(graph.bfs(graph.dependencies, *graph.targetjobs))


@contextmanager
def _graph(workflow: Any, settings: Any) -> Iterator[Any]:
    from snakemake.exceptions import MissingRuleException, RuleException, WorkflowError

    usual = workflow.dag_settings
    workflow.dag_settings = replace(settings, forceall=settings.batch is None)
    try:
        with _unheard():
            workflow.printd3dag()  # the cheapest public call that builds the graph
        yield workflow.dag
    except MissingRuleException as error:
        cause = str(error).partition(" (if you")[0]
        raise InputError(f"{cause}. `./run --help` lists the targets.") from None
    except (RuleException, WorkflowError) as error:
        raise InputError(f"The pipeline cannot be planned: {error}") from None
    finally:
        workflow.dag_settings = usual


def stages(workflow: Any) -> dict[str, str]:
    """The stage behind each rule that is only a pattern for others: its script's name."""
    return {
        rule.name: Path(rule.script).stem
        for rule in workflow.rules
        if rule.script and not rule.output
    }


def wiring_of(job: Any, results: Path) -> str:
    """`Stamp.wiring` of a job, as Snakemake plans it or as its script sees it."""

    def layout(files: Any) -> list:
        named = {
            name: _names([value] if isinstance(value, str) else value, results)
            for name, value in files.items()
        }
        return [_names(files, results), named]

    text = json.dumps([layout(job.input), layout(job.output)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _describe(job: Any, results: Path, *, from_pattern: bool) -> GraphJob:
    script = Path(job.rule.basedir.get_path_or_uri(secret_free=True), job.rule.script).resolve()
    own_stage = [script.stem] if from_pattern else []
    return GraphJob(
        rule=job.rule.name,
        script=script,
        wildcards=dict(job.wildcards_dict or {}),
        parameters=as_stamped(dict(job.params.items())),
        inputs=_names(job.input, results),
        outputs=_names(job.output, results),
        wiring=wiring_of(job, results),
        captions={
            name_of(Path(file), results): name_of(Path(str(shown.caption)), results)
            for file in job.output
            if (shown := file.flags.get("report")) and shown.caption
        },
        stages=frozenset([*own_stage, *job.resources.get("stages", "").split()]),
        benchmark=_names([job.benchmark] if job.benchmark else [], results),
    )


def _names(files: Iterable[str], results: Path) -> tuple[str, ...]:
    return tuple(name_of(Path(file), results) for file in files)


@contextmanager
def _unheard() -> Iterator[None]:
    from snakemake.logging import logger

    def nothing(record: object) -> bool:
        return False

    logger.addFilter(nothing)
    try:
        with redirect_stdout(io.StringIO()):
            yield
    finally:
        logger.removeFilter(nothing)
