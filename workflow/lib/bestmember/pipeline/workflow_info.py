"""What a Snakefile declares: where its results go, under what config, and its studies."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Study:
    """A group of results, such as one paper's, that is a target and a section of the report."""

    name: str
    #: The name of its rule, which differs only if another workflow has renamed ours.
    target: str
    #: The inputs of its target rule, named as in stamps: claims, figures and tables, in order.
    results: tuple[str, ...]
    #: The settings that its section lists.
    parameters: dict[str, Any]
    #: Whether `all` includes it.
    by_default: bool
    #: Whether a run removes its bulky intermediate files.
    discards: bool = False


@dataclass(frozen=True)
class WorkflowInfo:
    """What a Snakefile tells `track_results` about itself."""

    snakefile: Path
    #: The results folder, relative to the working directory.
    results: Path
    title: str
    #: The settings that the Snakefile was given, and the whole config that they come to.
    given: dict[str, Any]
    config: dict[str, Any]
    studies: tuple[Study, ...]
