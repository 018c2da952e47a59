"""Record what a run was asked for, fully enough to plan it again or to repeat it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bestmember.config.layers import Settings, merge
from bestmember.config.loading import (
    anchor_plugins,
    merge_over_defaults,
    read_assignments,
    read_file,
    validate,
)
from bestmember.plugins import source
from bestmember.plugins.copies import find_copies
from bestmember.provenance.paths import IN_PIPELINE, PIPELINE, STATE, path_of
from bestmember.storage.files import write_text

if TYPE_CHECKING:
    from bestmember.pipeline.job_plan import JobPlan

#: The papers' Snakefile, within the pipeline.
MAIN_SNAKEFILE = "Snakefile"


@dataclass(frozen=True)
class Request:
    """What the user asked of one run: the Snakefile, the targets, the settings and any limits."""

    #: The path of the Snakefile within the pipeline, or else its absolute path.
    snakefile: str = MAIN_SNAKEFILE
    #: The results folder, within the working directory.
    results_name: str = "results"
    targets: list[str] = field(default_factory=lambda: ["all"])
    #: Each config file's path and what it recorded, as a pair: their order matters.
    files: list[list] = field(default_factory=list)
    #: The words given to `--config`, such as `lorenz95.bin_width=1`.
    assignments: list[str] = field(default_factory=list)
    until: list[str] = field(default_factory=list)
    omit_from: list[str] = field(default_factory=list)

    def layers(self) -> list[Settings]:
        """Return the settings of each config file: as it is now, or as recorded if it is gone."""
        return [
            read_file(path) if (path := path_of(name, Path())).is_file() else recorded
            for name, recorded in self.files
        ]

    def config(self) -> str:
        """Return the defaults with all the request's settings merged in, as JSON.

        The settings are checked, but left as they were typed, since scenarios are merged into them.
        """
        settings = merge_over_defaults(*self.layers(), read_assignments(self.assignments))
        for path in validate(settings).plugins:
            source.read_file(path)  # Snakemake would show a missing file or a typo as a crash
        return json.dumps(settings, default=str)

    def with_plugin_copies(self, results: Path) -> Request:
        """Return the request with each plug-in that is gone replaced by the folder's copy of it."""
        settings = merge(*self.layers(), read_assignments(self.assignments))
        paths = anchor_plugins(settings, Path()).get("plugins", [])
        if not isinstance(paths, list) or (found := find_copies(results, map(str, paths))) == paths:
            return self
        kept = [word for word in self.assignments if not _assigns_plugins(word)]
        return replace(self, assignments=[*kept, *format_assignments({"plugins": found})])


def name_snakefile(path: Path) -> str:
    """Return a Snakefile's path within the pipeline, or its absolute path if it lies outside."""
    path = path.resolve()
    return (path.relative_to(PIPELINE) if path.is_relative_to(PIPELINE) else path).as_posix()


def read_config_files(paths: Iterable[Path]) -> list[list[str | Settings]]:
    """Read config files, and return the name and settings of each, as `Request.files` holds them.

    The pipeline's own files, such as `config/quick.yaml`, are found from any working directory.
    """
    files: list[list[str | Settings]] = []
    for path in paths:
        path = PIPELINE / path if (PIPELINE / path).is_file() and not path.exists() else path
        recorded = json.loads(json.dumps(read_file(path), default=str))  # YAML has dates
        path = path.resolve()
        own = path.is_relative_to(PIPELINE / "config")
        files.append(
            [IN_PIPELINE + path.relative_to(PIPELINE).as_posix() if own else str(path), recorded]
        )
    return files


def format_assignments(settings: Mapping[str, Any]) -> list[str]:
    """Return the words for `--config`, each as `key=value`, that would give these settings."""
    return [f"{key}={json.dumps(value, default=str)}" for key, value in settings.items()]


def anchor_assignments(assignments: list[str]) -> list[str]:
    """Return the words of `--config` with any paths of `plugins` made absolute, for later use."""
    return [
        format_assignments(anchor_plugins(read_assignments([word]), Path()))[0]
        if _assigns_plugins(word)
        else word
        for word in assignments
    ]


def _assigns_plugins(word: str) -> bool:
    return word.partition("=")[0].strip() == "plugins"


def infer_request(workflow: Any, plan: JobPlan) -> Request:
    """Work out from Snakemake's settings what a run that `./run` did not start was asked for.

    Such a run comes from plain `snakemake`, or from a workflow that uses ours as a module.
    """
    info, chosen, given = plan.info, workflow.dag_settings, workflow.config_settings
    snakefile, results = name_snakefile(info.snakefile), info.results
    if Path(workflow.main_snakefile).resolve() == info.snakefile:
        return Request(
            snakefile,
            str(results),
            sorted(map(str, chosen.targets)) or ["all"],
            read_config_files(given.configfiles),
            anchor_assignments(format_assignments(given.config)),
            sorted(chosen.until),
            sorted(chosen.omit_from),
        )
    # The other workflow's names for the rules, and its prefix, mean nothing to our Snakefile.
    made = {name for job in plan.asked for name in job.outputs}
    whole = [study for study in info.studies if made.issuperset(study.results)]
    rest = made - plan.list_upstream(name for study in whole for name in study.results)
    rest -= {name for job in plan.asked for name in job.inputs}
    targets = [
        *(study.name for study in whole),
        *(f"{results.name}/{name}" for name in sorted(rest)),
    ]
    return Request(snakefile, results.name, targets, [], format_assignments(info.given))


def write_config(config: str, directory: Path) -> Path:
    """Write a config's JSON in a run's working directory, for Snakemake, and return its path."""
    digest = hashlib.sha256(config.encode()).hexdigest()[:16]
    path = directory / STATE / f"config-{digest}.json"
    if not path.is_file():
        write_text(config, path)
    return path
