"""Read, merge and validate the config, with errors that name the key."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bestmember.config.layers import Settings, merge, nest
from bestmember.config.schema import Config
from bestmember.config.section import KeyProblem, explain_error
from bestmember.config.unknown_keys import (
    describe_unknown_keys,
    find_likely_names,
    get_scenario_entries,
)
from bestmember.config.yaml_text import parse_yaml
from bestmember.errors import InputError, warn
from bestmember.provenance.paths import PIPELINE


def read_file(path: Path) -> Settings:
    """Read the settings in a YAML or JSON file as nested dictionaries, without validating them.

    A key may be dotted, as in `lorenz95.bin_width: 1`. The paths of `plugins` are taken from the
    file's folder. An unreadable file raises `InputError`.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the config file {path}: {error.strerror}.") from error
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = content.decode("utf-16", errors="replace")
    else:
        # Keys and choices are ASCII, so a legacy code page can differ only in comments.
        text = content.decode("utf-8-sig", errors="replace")
    settings = parse_yaml(text, str(path))
    if not isinstance(settings, dict | None):
        raise InputError(f"{path} must hold `key: value` lines, as config/config.yaml does.")
    return anchor_plugins(nest(settings or {}), path.parent)


def anchor_plugins(settings: Settings, folder: Path) -> Settings:
    """Return settings in which the paths of `plugins`, given from `folder`, are absolute."""
    if "plugins" not in settings:
        return settings
    paths = settings["plugins"] or []
    if isinstance(paths, str):
        paths = [paths]
    if not isinstance(paths, list) or not all(isinstance(path, str) for path in paths):
        return settings  # validation says what is wrong
    absolute = (os.path.normpath(folder.absolute() / Path(path).expanduser()) for path in paths)
    return {**settings, "plugins": list(absolute)}


def anchor_as_read(settings: Settings, files: Iterable[str | Path]) -> Settings:
    """Make the paths of `plugins` absolute, in settings that plain Snakemake read from `files`.

    They start from the folder of the last file that holds them, or else from the working directory.
    """
    for file in map(Path, reversed([*files]) if settings.get("plugins") else ()):
        anchored = anchor_plugins(settings, file.parent)
        if anchored["plugins"] == read_file(file).get("plugins"):
            return anchored
    return anchor_plugins(settings, Path())


def read_assignments(assignments: Iterable[str]) -> Settings:
    """Read the words after `--config` as nested settings, later words winning.

    >>> read_assignments(["lorenz95.b=9", "lorenz95={c: 8}"])
    {'lorenz95': {'b': 9, 'c': 8}}
    """
    settings: Settings = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(
                f"--config takes KEY=VALUE, and got `{assignment}`. Put targets before --config."
            )
        settings = merge(settings, nest({key.strip(): parse_yaml(text, f"--config {key}")}))
    return settings


def merge_over_defaults(*layers: Mapping[str, Any]) -> Settings:
    """Merge nested settings over those of `config/config.yaml`, without validating the result.

    Parameters
    ----------
    *layers
        Settings such as `read_file` returns. Later layers win, and one drops an earlier layer's
        scenario by setting it to None.

    Raises
    ------
    InputError
        If a layer drops a scenario that does not exist, whose name is like that of one that does.
        Dropping any other unknown scenario only warns.
    """
    settings = read_file(PIPELINE / "config" / "config.yaml")
    defaults = set(get_scenario_entries(settings))
    for layer in layers:
        earlier, settings = get_scenario_entries(settings), merge(settings, layer)
        entries = get_scenario_entries(settings)
        kept = [name for name, entry in entries.items() if entry is not None]
        for name in entries:
            if entries[name] is None and name not in earlier and kept:
                problem = f"sensitivity.scenarios.{name}: there is no such scenario to drop."
                if likely := find_likely_names(name, kept):
                    raise _make_error([f"{problem} Did you mean `{likely[0]}`?"])
                warn(problem)
    # The result is merged over the defaults again by Snakemake, where only their names are known.
    entries = get_scenario_entries(settings)
    if dropped := [name for name in entries.keys() - defaults if entries[name] is None]:
        remaining = {name: entry for name, entry in entries.items() if name not in dropped}
        settings["sensitivity"] = {**settings["sensitivity"], "scenarios": remaining}
    return settings


def validate(settings: Mapping[str, Any]) -> Config:
    """Turn complete nested settings into the typed config.

    Raises
    ------
    InputError
        With a line for each unknown key, or else for each key with a wrong value.
    """
    if unknown := describe_unknown_keys(settings):
        raise _make_error(unknown)
    try:
        config = Config.model_validate(settings)
        config.entries  # noqa: B018  (validates the scenarios)
    except ValidationError as error:
        raise _make_error([": ".join(explain_error(each)) for each in error.errors()]) from None
    except KeyProblem as problem:
        raise _make_error([f"{problem.key}: {problem}"]) from None
    return config


def _make_error(lines: list[str]) -> InputError:
    return InputError("\n  ".join(["The config is not valid.", *lines]))
