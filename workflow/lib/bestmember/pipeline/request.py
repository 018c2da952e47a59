"""What a run was asked for: enough to plan it again, or to repeat it."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from bestmember.config.loading import Settings, merge, read_assignments, read_file, validate
from bestmember.files import write_text
from bestmember.pipeline.places import IN_PIPELINE, PIPELINE, path_of


@dataclass(frozen=True)
class Request:
    #: Within the pipeline.
    snakefile: str
    #: The results folder, within the working directory.
    results_name: str
    targets: list[str]
    #: Each config file's path and what it held, as a pair: their order matters.
    files: list[list]
    assignments: list[str]

    def config(self) -> str:
        """The validated config as JSON. Files are read again if they are still there."""
        layers = [
            read_file(path) if (path := path_of(name, Path())).is_file() else held
            for name, held in self.files
        ]
        defaults = read_file(PIPELINE / "config" / "config.yaml")
        config = validate(merge(defaults, *layers, read_assignments(self.assignments)))
        return json.dumps(config.model_dump(mode="json"))


def config_files(paths: Iterable[Path]) -> list[list[str | Settings]]:
    """`Request.files`. `config/quick.yaml` is found from any folder, and when installed."""
    files: list[list[str | Settings]] = []
    for path in paths:
        path = (
            PIPELINE / path if (PIPELINE / path).is_file() and not path.exists() else path
        ).resolve()
        own = path.is_relative_to(PIPELINE / "config")
        name = IN_PIPELINE + path.relative_to(PIPELINE).as_posix() if own else str(path)
        files.append([name, read_file(path)])
    return files


def write_config(config: str, directory: Path) -> Path:
    """Put a resolved config where Snakemake, and its jobs on a cluster, can read it."""
    digest = hashlib.sha256(config.encode()).hexdigest()[:16]
    path = directory / ".snakemake" / "bestmember" / f"config-{digest}.json"
    if not path.is_file():
        write_text(config, path)
    return path
