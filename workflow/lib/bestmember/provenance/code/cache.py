"""Fingerprints kept between runs, for as long as no byte of their code changes.

Parsing the library takes about a second, which a run with nothing to do should not pay.
"""

import hashlib
import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.code.fingerprint import LIBRARY, Fingerprinter, list_import_folders
from bestmember.provenance.code.packages import find_packages
from bestmember.provenance.code.pinning import PinnedCode, read_file_state
from bestmember.provenance.paths import STATE
from bestmember.storage.files import write_text

_to_path = cache(Path)  # each source file is named by most of the scripts


class CodeCache:
    """The fingerprint and packages of each script, fixed when the script is first asked about.

    Parameters
    ----------
    directory
        The working directory, in whose `.snakemake/` folder `save` keeps the answers.
    """

    def __init__(self, directory: Path) -> None:
        self._path = directory / STATE / "code.json"
        self._states: dict[Path, list[int]] = {}
        self._checksums: dict[Path, str | None] = {}
        self._fingerprinter = Fingerprinter(read=self._read)
        self._pins: dict[Path, PinnedCode] = {}
        self._library = [str(file) for file in sorted(LIBRARY.rglob("*.py"))]
        self._installed = list_installed()
        self._entries: dict[str, dict] = {}
        self._changed = False
        self._surroundings = cache(self._hash_surroundings)
        with suppress(OSError, ValueError):
            self._entries = json.loads(self._path.read_bytes())

    def pin(self, script: Path) -> PinnedCode:
        """Return a script's fingerprint and packages, with the state of the files behind them.

        Raises `InputError` if one of those files cannot be read, or has a syntax error.
        """
        if script not in self._pins:
            entry = self._find_entry(script)
            states = {file: self._states[_to_path(file)] for file in entry["files"]}
            self._pins[script] = PinnedCode(
                entry["fingerprint"], states, entry["choices"], entry["packages"]
            )
        return self._pins[script]

    def fingerprint(self, script: Path, loaded: Iterable[str] | None = None) -> str:
        """Return the fingerprint that a job of this script would be stamped with.

        `loaded` names the modules, such as dressing methods, that the job loads by name from a
        table. By default all of them count.
        """
        return self.pin(script).fingerprint_with(loaded)

    def save(self) -> None:
        """Keep any new answers for the next run, unless the folder may only be read."""
        if self._changed:
            with suppress(InputError):
                write_text(json.dumps(self._entries), self._path)

    def _find_entry(self, script: Path) -> dict:
        entry, surroundings = self._entries.get(str(script), {}), self._surroundings(script.parent)
        if entry.get("surroundings") == surroundings and all(
            self._checksum(_to_path(file)) == checksum for file, checksum in entry["files"].items()
        ):
            return entry
        try:
            code = self._fingerprinter.follow(script)
        except SyntaxError as error:
            raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
        except OSError as error:
            raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None
        entry = {
            "surroundings": surroundings,
            "fingerprint": code.fingerprint,
            "files": {str(file): self._checksum(file) for file in sorted(code.files)},
            "choices": code.choices,
            "packages": {part: find_packages(names) for part, names in code.imports.items()},
        }
        self._entries[str(script)], self._changed = entry, True
        return entry

    def _hash_surroundings(self, scripts: Path) -> str:
        """Hash all else that the scripts in a folder depend on: a new file can change an import."""
        nearby = {str(file) for folder in list_import_folders() for file in folder.glob("*.py")}
        nearby |= {str(file) for file in scripts.iterdir() if file.name != "__pycache__"}
        own = [self._checksum(file) for file in sorted(Path(__file__).parent.glob("*.py"))]
        facts = [sys.version, self._library, self._installed, sorted(nearby), own]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def _checksum(self, file: Path) -> str | None:
        if file not in self._checksums:
            self._checksums[file] = None
            with suppress(OSError):
                self._checksums[file] = hashlib.sha256(self._fingerprinter.read(file)).hexdigest()
        return self._checksums[file]

    def _read(self, file: Path) -> bytes:
        self._states[file] = read_file_state(file)  # first, so that no edit falls between the two
        return file.read_bytes()


def list_installed() -> list[str]:
    """List the packages' metadata folders, whose names hold their versions."""
    return sorted({found.name for entry in sys.path for found in Path(entry).glob("*-info")})
