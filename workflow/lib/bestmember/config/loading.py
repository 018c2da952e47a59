"""Read, merge and validate the config, with errors that name the key."""

from collections.abc import Hashable, Iterable, Mapping
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from bestmember.config.layers import Settings, merge, nest
from bestmember.config.schema import Config
from bestmember.config.section import explained
from bestmember.errors import InputError


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which plain YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(None, None, f"`{key.value}` is repeated", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_file(path: Path) -> Settings:
    """The settings in a YAML or JSON file. A key may be dotted: `lorenz95.bin_width: 1`."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the config file {path}: {error.strerror}.") from error
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = content.decode("utf-16", errors="replace")
    else:
        # Keys and choices are ASCII, so a legacy code page can differ only in comments.
        text = content.decode("utf-8-sig", errors="replace")
    settings = _parse(text.replace("\xa0", " "), str(path)) or {}
    if not isinstance(settings, dict):
        raise InputError(f"{path} must hold `key: value` lines, as config/config.yaml does.")
    return nest(settings)


def read_assignments(assignments: Iterable[str]) -> Settings:
    """The settings in words such as `lorenz95.bin_width=1` or `lorenz95={bin_width: 1}`."""
    settings: Settings = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(
                f"--config takes KEY=VALUE, and got `{assignment}`. Put targets before --config."
            )
        settings = merge(settings, nest({key.strip(): _parse(text, f"--config {key}")}))
    return settings


def validate(settings: Mapping[str, Any]) -> Config:
    """The typed config, or an `InputError` with a line for each key at fault."""
    try:
        return Config.model_validate(settings)
    except ValidationError as error:
        lines = [": ".join(explained(problem)) for problem in error.errors()]
        raise InputError("\n  ".join(["The config is not valid.", *lines])) from None


@cache
def _load(text: str) -> Any:
    """A run reads the defaults several times."""
    return yaml.load(text, _Loader)


def _parse(text: str, source: str) -> Any:
    try:
        return deepcopy(_load(text))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{source}{line}: not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None
