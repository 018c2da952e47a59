"""Snakemake's graph of jobs, as plain data.

Snakemake has no public accessor for it, so `pyproject.toml` holds Snakemake to one series.
"""

import hashlib
import io
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.provenance.freshness import PlannedJob
from bestmember.provenance.paths import LOGS, name_of
from bestmember.provenance.stamps import convert_parameters


@dataclass(frozen=True)
class GraphJob(PlannedJob):
    """A planned job, with the further facts that Snakemake's graph holds about it."""

    #: The steps of the chain, such as `fit` and `score`, that the job performs.
    stages: frozenset[str] = frozenset()
    #: The names of the job's log and benchmark files.
    logs: tuple[str, ...] = ()
    #: The param `plugins`, which unlike `parameters` says where each plug-in lies.
    plugins: dict[str, Any] = field(default_factory=dict)


def list_jobs(workflow: Any, results: Path, settings: Any) -> list[GraphJob]:
    """Return the jobs that some targets need, each after the jobs that make its inputs.

    Only jobs that run a script and keep their log in the folder `results` are listed. Others belong
    to a workflow that includes ours. `settings` is Snakemake's `DAGSettings`, with the targets.
    """
    patterns = {rule.script for rule in workflow.rules if not rule.output}
    stages: dict[str, frozenset[str]] = {}

    def find_own_stages(job: Any) -> frozenset[str]:
        if job.rule.name not in stages:  # once for each rule, since resources are slow to expand
            own = [Path(job.rule.script).stem] if job.rule.script in patterns else []
            stages[job.rule.name] = frozenset([*own, *job.resources.get("stages", "").split()])
        return stages[job.rule.name]

    with _build_graph(workflow, settings) as graph:
        order = TopologicalSorter({job: graph.job_dependencies(job) for job in _list_needed(graph)})
        return [
            _describe(job, results, find_own_stages(job))
            for job in order.static_order()
            if job.output and job.rule.script and job.log
            if name_of(Path(job.log[0]), results).startswith(f"{LOGS}/")
        ]


def resolve_limits(workflow: Any, settings: Any) -> Any:
    """Return `DAGSettings` for the same jobs, with files in place of `--until` and `--omit-from`.

    Under `--until`, Snakemake can lose track of a job that follows another of the same stage.
    """
    with _build_graph(workflow, settings) as graph:
        jobs = _list_needed(graph)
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


def _list_needed(graph: Any) -> list[Any]:
    return list(graph.bfs(graph.dependencies, *graph.targetjobs))


@contextmanager
def _build_graph(workflow: Any, settings: Any) -> Iterator[Any]:
    from snakemake.exceptions import MissingRuleException, RuleException, WorkflowError

    usual = workflow.dag_settings
    workflow.dag_settings = replace(settings, forceall=settings.batch is None)
    try:
        with _silence_snakemake():
            workflow.printd3dag()  # the cheapest public call that builds the graph
        yield workflow.dag
    except MissingRuleException as error:
        cause = str(error).partition(" (if you")[0]
        raise InputError(f"{cause}. `./run --help` lists the targets.") from None
    except (RuleException, WorkflowError) as error:
        raise InputError(f"The pipeline cannot be planned: {error}") from None
    except NotADirectoryError as error:
        raise InputError(
            f"{Path(error.filename).absolute()} is a file, where the results need a folder. "
            "Move it away, or choose another folder with -d."
        ) from None
    finally:
        workflow.dag_settings = usual


def find_stages(workflow: Any) -> dict[str, str]:
    """Return the stage, such as `fit`, of each rule that is only a pattern for other rules.

    Such a rule has a script and no output. Its stage is the script's name.
    """
    return {
        rule.name: Path(rule.script).stem
        for rule in workflow.rules
        if rule.script and not rule.output
    }


def find_study_outputs(workflow: Any, name: str, folders: Iterable[str]) -> set[str]:
    """Return the files that the rule `name` makes in the studies' own `folders`.

    Snakemake takes no rule with a wildcard as a target, so these files stand for a rule whose only
    wildcard is `scenario`. For any other name the result is empty.
    """
    if not workflow.is_rule(name) or workflow.get_rule(name).wildcard_names != {"scenario"}:
        return set()
    rule = workflow.get_rule(name)
    files = (file for each in folders for file in rule.expand_output({"scenario": each})[0])
    return {str(file) for file in files if rule.is_producer(file)}


def digest_wiring(job: Any, results: Path) -> str:
    """Return a digest of the order and names of a job's files, which is `Stamp.wiring`.

    `job` is a job of Snakemake's graph, or the `snakemake` object that its script receives. Both
    give the same digest.
    """

    def layout(files: Any) -> list:
        named = {
            name: _name_files([value] if isinstance(value, str) else value, results)
            for name, value in files.items()
        }
        return [_name_files(files, results), named]

    text = json.dumps([layout(job.input), layout(job.output)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _describe(job: Any, results: Path, stages: frozenset[str]) -> GraphJob:
    script = Path(job.rule.basedir.get_path_or_uri(secret_free=True), job.rule.script).resolve()
    return GraphJob(
        rule=job.rule.name,
        script=script,
        wildcards=dict(job.wildcards_dict or {}),
        parameters=convert_parameters(dict(job.params.items())),
        inputs=_name_files(job.input, results),
        outputs=_name_files(job.output, results),
        wiring=digest_wiring(job, results),
        captions={
            name_of(Path(file), results): name_of(Path(str(shown.caption)), results)
            for file in job.output
            if (shown := file.flags.get("report")) and shown.caption
        },
        plugins=job.params.get("plugins", {}),
        stages=stages,
        logs=_name_files([*job.log, *filter(None, [job.benchmark])], results),
    )


def _name_files(files: Iterable[str], results: Path) -> tuple[str, ...]:
    return tuple(name_of(file, results) for file in files)


@contextmanager
def _silence_snakemake() -> Iterator[None]:
    from snakemake.logging import logger

    def reject(record: object) -> bool:
        return False

    logger.addFilter(reject)
    try:
        with redirect_stdout(io.StringIO()):
            yield
    finally:
        logger.removeFilter(reject)
