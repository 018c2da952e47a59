"""The code that a deposit holds, which is the same from a checkout and an installed package."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path

from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.paths import PIPELINE
from bestmember.publishing.deposit.layout import LOCK_FILE

_PIN = re.compile(r"^([\w.-]+)==(\S+)", re.MULTILINE)


def list_code_files() -> dict[str, Path]:
    """Return the path of each file of this installation's code, by its name in a source tree.

    These are the files that `pyproject.toml` puts in the package, so the tests, and all docs but
    the glossary, are not among them.
    """
    project = tomllib.loads((PIPELINE / "pyproject.toml").read_text("utf-8"))
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    roots = {name: PIPELINE / name for name in wheel["force-include"]}
    roots[wheel["packages"][0]] = LIBRARY
    return dict(sorted(file for name, root in roots.items() for file in _walk(name, root)))


def _walk(name: str, path: Path) -> Iterator[tuple[str, Path]]:
    if path.is_file():
        yield name, path
    for child in path.iterdir() if path.is_dir() else ():
        if is_source(child.name) and child != PIPELINE:  # an installed library holds the pipeline
            yield from _walk(f"{name}/{child.name}", child)


def is_source(name: str) -> bool:
    """Say whether a file's or folder's name is neither hidden, a cache, nor an editor's backup."""
    return not (name.startswith(".") or name.endswith("~") or name == "__pycache__")


def find_unlocked(packages: Mapping[str, list[str]]) -> list[str]:
    """Return, each as `name==version`, those of the packages that the lock file would not give.

    An optional package of bestmember's, such as a reader's, is passed over. Stamps name it wherever
    it is installed, and a rerun starts after the reading.
    """
    pins, optional = _read_pins(LOCK_FILE), _read_pins("envs/development.lock")
    unlocked = []
    for name, versions in packages.items():
        key = _normalise(name)
        if key in pins or key not in optional:
            unlocked += [f"{name}=={each}" for each in versions if each not in pins.get(key, ())]
    return unlocked


def _read_pins(lock: str) -> dict[str, set[str]]:
    pins: dict[str, set[str]] = {}
    for name, version in _PIN.findall((PIPELINE / lock).read_text("utf-8")):
        pins.setdefault(_normalise(name), set()).add(version)
    return pins


def _normalise(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()
