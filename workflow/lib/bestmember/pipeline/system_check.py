"""Try each system of the config for a few steps before a run, so that a mistake shows at once."""

import json

from bestmember.config.loading import validate
from bestmember.errors import InputError
from bestmember.plugins.loading import register
from bestmember.plugins.source import read_file


def check_systems(config: str) -> None:
    """Raise `InputError` if a config, given as JSON, has no system or one that cannot run.

    This imports the systems' plug-ins.
    """
    from bestmember.twin.systems import NamedSystem  # which is slow to import

    settings = validate(json.loads(config))
    if not settings.systems:
        raise InputError(
            "The config has no system. Describe one under `systems:` in a file, and name that with "
            "--configfile. docs/own-system.md shows how, and examples/rossler.yaml is one to try."
        )
    for name, entry in settings.systems.items():
        if path := settings.name_plugins().get(entry.system):
            register(read_file(path))
        system = NamedSystem(name, entry.system)
        system.check(entry.truth, entry.model, entry.sampling_interval, entry.scored_variable)
