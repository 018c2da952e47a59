"""The installed packages behind a script's imports, and their versions."""

import re
from collections.abc import Iterable
from functools import cache
from importlib import metadata

_REQUIRED_NAME = re.compile(r"[\w.-]+")


def find_packages(modules: Iterable[str]) -> list[str]:
    """Return the installed packages that provide some modules, and all that those require.

    A requirement that holds only for an extra, or only on some Pythons or platforms, is not
    followed, so the answer is the same everywhere. A module that is not installed adds nothing.

    Parameters
    ----------
    modules
        Top-level names, as `import` takes them: `yaml`, and not `PyYAML`.
    """
    found: dict[str, None] = {}
    waiting = [package for module in modules for package in _find_providers(module)]
    while waiting:
        name, requirements = _read_metadata(waiting.pop())
        if name and name not in found:
            found[name] = None
            waiting += requirements
    return sorted(found)


def read_versions(packages: Iterable[str]) -> dict[str, str]:
    """Return the version of each of the named packages that is installed."""
    return {name: version for name in packages if (version := _read_version(name))}


@cache
def _read_version(package: str) -> str | None:
    try:
        found = metadata.distribution(package)
    except metadata.PackageNotFoundError:
        return None
    # Every job asks for its versions, and parsing all of a package's description is slow.
    header = re.search(r"^Version: *(\S+)", found.read_text("METADATA") or "", re.MULTILINE)
    return header[1] if header else found.version


def _find_providers(module: str) -> list[str]:
    # Most packages bear their module's name, which saves listing the files of every package.
    return [module] if _read_version(module) else _list_providers().get(module, [])


@cache
def _list_providers() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())


@cache
def _read_metadata(package: str) -> tuple[str | None, list[str]]:
    try:
        fields = metadata.metadata(package)
    except metadata.PackageNotFoundError:
        return None, []
    unconditional = (line for line in fields.get_all("Requires-Dist") or () if ";" not in line)
    return fields["Name"], [name[0] for name in map(_REQUIRED_NAME.match, unconditional) if name]
