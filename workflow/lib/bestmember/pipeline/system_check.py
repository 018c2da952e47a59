"""Try each system of the config for a few steps before a run, so that a mistake shows at once."""

import json
from collections.abc import Collection

from bestmember.config.loading import validate
from bestmember.config.systems import OwnSystem
from bestmember.errors import InputError
from bestmember.plugins.loading import register
from bestmember.plugins.source import read_file
from bestmember.provenance.paths import SYSTEMS


def check_systems(config: str, targets: Collection[str]) -> None:
    """Raise `InputError` if a system that the targets need cannot run, or `systems` has none.

    `config` is the whole config, as JSON. This imports the plug-ins of those systems.
    """
    if not {SYSTEMS, "sweep"} & set(targets):
        return
    settings = validate(json.loads(config))
    entries = list(settings.systems.items()) if SYSTEMS in targets else []
    if SYSTEMS in targets and not entries:
        raise InputError(
            "The config has no system. Describe one under `systems:` in a file, and name that with "
            "--configfile. docs/own-system.md shows how."
        )
    # The first run of a sweep shows a misspelt keyword, and there may be very many runs.
    for run in settings.list_scenarios("sweep")[:1] if "sweep" in targets else []:
        if isinstance(run.section, OwnSystem):
            entries.append((run.study.partition(".")[2], run.section))
    for name, entry in entries:
        from bestmember.twin.systems import NamedSystem  # which is slow to import

        if path := settings.name_plugins().get(entry.system):
            register(read_file(path))
        system = NamedSystem(name, entry.system)
        system.check(entry.truth, entry.model, entry.sampling_interval, entry.scored_variable)
