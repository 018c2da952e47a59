"""What a run was asked for: enough to plan it again, or to repeat it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bestmember.config.layers import Settings, merge
from bestmember.config.loading import read_assignments, read_file, validate
from bestmember.provenance.paths import IN_PIPELINE, PIPELINE, STATE, path_of
from bestmember.storage.files import write_text

if TYPE_CHECKING:
    from bestmember.pipeline.job_plan import JobPlan

#: The papers' Snakefile, within the pipeline.
MAIN_SNAKEFILE = "Snakefile"


@dataclass(frozen=True)
class Request:
    #: Within the pipeline, or else absolute.
    snakefile: str = MAIN_SNAKEFILE
    #: The results folder, within the working directory.
    results_name: str = "results"
    targets: list[str] = field(default_factory=lambda: ["all"])
    #: Each config file's path and what it held, as a pair: their order matters.
    files: list[list] = field(default_factory=list)
    assignments: list[str] = field(default_factory=list)
    until: list[str] = field(default_factory=list)
    omit_from: list[str] = field(default_factory=list)

    def layers(self) -> list[Settings]:
        """The config files' settings. They are read again if they are still there."""
        return [
            read_file(path) if (path := path_of(name, Path())).is_file() else held
            for name, held in self.files
        ]

    def config(self) -> str:
        """The validated config as JSON."""
        defaults = read_file(PIPELINE / "config" / "config.yaml")
        config = validate(merge(defaults, *self.layers(), read_assignments(self.assignments)))
        return json.dumps(config.model_dump(mode="json"))


def snakefile_name(path: Path) -> str:
    """`Request.snakefile`."""
    path = path.resolve()
    return (path.relative_to(PIPELINE) if path.is_relative_to(PIPELINE) else path).as_posix()


def config_files(paths: Iterable[Path]) -> list[list[str | Settings]]:
    """`Request.files`. `config/quick.yaml` is found from any folder, and when installed."""
    files: list[list[str | Settings]] = []
    for path in paths:
        path = PIPELINE / path if (PIPELINE / path).is_file() and not path.exists() else path
        held = json.loads(json.dumps(read_file(path), default=str))  # YAML has dates
        path = path.resolve()
        own = path.is_relative_to(PIPELINE / "config")
        files.append(
            [IN_PIPELINE + path.relative_to(PIPELINE).as_posix() if own else str(path), held]
        )
    return files


def as_assignments(settings: Mapping[str, Any]) -> list[str]:
    """`Request.assignments` that give these settings."""
    return [f"{key}={json.dumps(value, default=str)}" for key, value in settings.items()]


def plain_request(workflow: Any, survey: JobPlan) -> Request:
    """The request of plain `snakemake`, or of a workflow that uses ours as a module."""
    outline, chosen, given = survey.outline, workflow.dag_settings, workflow.config_settings
    snakefile, results = snakefile_name(outline.snakefile), outline.results
    if Path(workflow.main_snakefile).resolve() == outline.snakefile:
        return Request(
            snakefile,
            str(results),
            sorted(map(str, chosen.targets)) or ["all"],
            config_files(given.configfiles),
            as_assignments(given.config),
            sorted(chosen.until),
            sorted(chosen.omit_from),
        )
    # The other workflow's names for the rules, and its prefix, mean nothing to our Snakefile.
    made = {name for job in survey.asked for name in job.outputs}
    whole = [study for study in outline.studies if made.issuperset(study.results)]
    rest = made - survey.behind(name for study in whole for name in study.results)
    rest -= {name for job in survey.asked for name in job.inputs}
    targets = [
        *(study.name for study in whole),
        *(f"{results.name}/{name}" for name in sorted(rest)),
    ]
    return Request(snakefile, results.name, targets, [], as_assignments(outline.given))


def write_config(config: str, directory: Path) -> Path:
    """Put a resolved config where Snakemake, and its jobs on a cluster, can read it."""
    digest = hashlib.sha256(config.encode()).hexdigest()[:16]
    path = directory / STATE / f"config-{digest}.json"
    if not path.is_file():
        write_text(config, path)
    return path
