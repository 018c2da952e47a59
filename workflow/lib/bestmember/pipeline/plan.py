"""The jobs that a target needs, as Snakemake would build them, whether or not they must run."""

import io
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.pipeline.places import PIPELINE, name_of
from bestmember.provenance.stamps import as_stamped


@dataclass(frozen=True)
class Workflow:
    """A Snakefile, the folder in which it runs, and the folder under that for its results."""

    directory: Path
    snakefile: Path = PIPELINE / "Snakefile"
    results_name: str = "results"

    @property
    def results(self) -> Path:
        return self.directory / self.results_name


@dataclass(frozen=True)
class PlannedJob:
    """Files are named as in stamps."""

    rule: str
    script: Path
    parameters: dict[str, Any]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    benchmark: tuple[str, ...]


def plan(workflow: Workflow, configfile: Path, targets: Iterable[str]) -> list[PlannedJob]:
    """The jobs behind the targets, each after those that it needs."""
    from snakemake.api import SnakemakeApi
    from snakemake.exceptions import MissingRuleException, RuleException, WorkflowError
    from snakemake.settings import types as settings

    quiet = settings.OutputSettings(quiet={settings.Quietness.ALL}, dryrun=True)
    try:
        with (
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
            SnakemakeApi(quiet) as api,
        ):
            parsed = api.workflow(
                resource_settings=settings.ResourceSettings(cores=1),
                config_settings=settings.ConfigSettings(configfiles=[configfile]),
                snakefile=workflow.snakefile,
                workdir=workflow.directory,
            )
            # The cheapest public call that builds the graph; nothing public hands it over.
            parsed.dag(settings.DAGSettings(targets=set(targets), forceall=True)).printd3dag()
            graph = parsed._workflow.dag
            in_order = TopologicalSorter({job: graph.job_dependencies(job) for job in graph.jobs})
            return [_describe(job, workflow) for job in in_order.static_order() if job.output]
    except MissingRuleException as error:
        cause = str(error).partition(" (if you")[0]
        raise InputError(f"{cause}. `--list-target-rules` lists the targets.") from None
    except (RuleException, WorkflowError) as error:
        raise InputError(f"The pipeline cannot be planned: {error}") from None


def _describe(job: Any, workflow: Workflow) -> PlannedJob:
    def names(files: Iterable[str]) -> tuple[str, ...]:
        return tuple(name_of(workflow.directory / file, workflow.results) for file in files)

    return PlannedJob(
        rule=job.rule.name,
        script=Path(job.rule.basedir.get_path_or_uri(secret_free=True), job.rule.script).resolve(),
        parameters=as_stamped(dict(job.params.items())),
        inputs=names(job.input),
        outputs=names(job.output),
        benchmark=names([job.benchmark] if job.benchmark else []),
    )
