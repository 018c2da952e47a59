"""Let a scenario take from the study itself each file that its settings do not reach."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from bestmember.provenance.stamps import convert_parameters


def same_job(workflow: Any, *files: Path) -> bool:
    """Return whether one script would make these files from the same parameters and inputs."""
    from snakemake.exceptions import InputFunctionException
    from snakemake.io import IOFile

    def recipe(file: str) -> object:
        (rule,) = (rule for rule in workflow.rules if rule.is_producer(IOFile(file)))
        wildcards = rule.get_wildcards(IOFile(file, rule=rule))
        inputs, outputs = rule.expand_input(wildcards)[0], rule.expand_output(wildcards)[0]
        parameters = rule.expand_params(wildcards, inputs, outputs, None)[0]
        return rule.script, convert_parameters(dict(parameters.items())), list(map(str, inputs))

    try:
        first, *others = (recipe(str(file)) for file in files)
    except InputFunctionException:  # one config has no such job, as for a size that it lacks
        return False
    return all(other == first for other in others)


def share_unchanged(workflow: Any, rules: Iterable[Any], results: Path, folder: str) -> None:
    """Redirect these rules' inputs from `folder` to the study's own, where those are equal."""

    @cache
    def source(file: Path) -> Path:
        if not file.is_relative_to(results / folder):
            return file
        twin = results / file.relative_to(results / folder)
        return twin if same_job(workflow, file, twin) else file

    for rule in rules:
        rule.expand_input = _redirected(rule, source)


def _redirected(rule: Any, source: Callable[[Path], Path]) -> Callable[..., tuple]:
    from snakemake.io import IOFile

    expand = rule.expand_input

    def expand_input(*arguments: Any, **keywords: Any) -> tuple:
        files, *rest = expand(*arguments, **keywords)
        taken = type(files)([IOFile(str(source(Path(file))), rule=rule) for file in files])
        taken._take_names(files._get_names())
        return taken, *rest

    return expand_input
