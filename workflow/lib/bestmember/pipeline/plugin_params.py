"""Give a rule the param `plugins`, by which its jobs load plug-ins and are rerun after an edit."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from bestmember.config.loading import merge_over_defaults
from bestmember.config.schema import Config
from bestmember.dressing.methods import METHODS
from bestmember.plugins import source
from bestmember.plugins.loading import list_entry_points, locate


class PluginParams:
    """A describer of plug-ins for one plan, which reads each of them once and runs none."""

    def __init__(self) -> None:
        self._describe = cache(_describe)
        self._list_entry_points = cache(list_entry_points)

    def __call__(self, config: Config, names: Iterable[str]) -> dict[str, dict[str, Any]]:
        """Return the param `plugins` for a job that uses these methods or systems.

        Names that are built in are left out. Each other has the hash of its `code`, a hash of the
        part of the `library` that it uses, its `packages` with their versions, and any `options`.
        Where it lies is under `unstamped`, so that moving a plug-in reruns nothing.
        """
        paths, found = config.name_plugins(), {}
        for name in sorted(set(names) - set(METHODS)):
            module = None if name in paths else self._list_entry_points().get(name)
            if name in paths or module:
                found[name] = dict(self._describe(name, paths.get(name), module))
                if options := config.method_options.get(name):
                    found[name]["options"] = options
        return found


def list_usual_league() -> list[str]:
    """List the methods of the league in the default config."""
    return merge_over_defaults()["league"]["methods"]


def list_league(config: Config) -> list[str]:
    """List the league's methods. Those in `plugins` join it, unless the user has given the list."""
    methods = config.league.methods
    if not config.plugins or methods != list_usual_league():
        return methods
    plugins = map(source.read_file, config.name_plugins().values())
    return [*methods, *(p.name for p in plugins if not p.names.isdisjoint(["predict", "METHOD"]))]


def _describe(name: str, path: str | None, module: str) -> dict[str, Any]:
    plugin = source.read_file(path) if path else source.read_installed(name, module)
    return {
        "code": plugin.code,
        **source.describe_dependencies(plugin),
        "unstamped": locate(plugin),
    }
