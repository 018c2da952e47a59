"""Fingerprints remembered between runs, for as long as no byte of their code changes.

Parsing the library takes a second, which a run with nothing to do should not pay.
"""

import hashlib
import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.code.fingerprint import LIBRARY, Fingerprinter, import_folders
from bestmember.provenance.code.pinning import PinnedCode, state_of
from bestmember.provenance.paths import STATE
from bestmember.storage.files import write_text

_OWN_FILES = ("definitions.py", "fingerprint.py")


class CodeCache:
    """The code of each script, as it is when first asked for."""

    def __init__(self, directory: Path) -> None:
        self._path = directory / STATE / "code.json"
        self._states: dict[Path, list[int]] = {}
        self._checksums: dict[Path, str | None] = {}
        self._source = Fingerprinter(read=self._read)
        self._pinned: dict[Path, PinnedCode] = {}
        self._library = [str(file) for file in sorted(LIBRARY.rglob("*.py"))]
        self._remembered: dict[str, dict] = {}
        self._changed = False
        with suppress(OSError, ValueError):
            self._remembered = json.loads(self._path.read_bytes())

    def __call__(self, script: Path, loaded: Iterable[str] | None = None) -> str:
        """The fingerprint with the modules that a job `loaded` from tables, or else with all."""
        pinned = self.pinned(script)
        return pinned.fingerprint_with(sorted(pinned.choices) if loaded is None else loaded)

    def pinned(self, script: Path) -> PinnedCode:
        if script not in self._pinned:
            entry = self._entry(script)
            states = {file: self._states[Path(file)] for file in entry["files"]}
            self._pinned[script] = PinnedCode(entry["fingerprint"], states, entry["choices"])
        return self._pinned[script]

    def save(self) -> None:
        if self._changed:
            with suppress(InputError):  # a folder that may only be read
                write_text(json.dumps(self._remembered), self._path)

    def _entry(self, script: Path) -> dict:
        entry, surroundings = self._remembered.get(str(script), {}), self._surroundings(script)
        if entry.get("surroundings") == surroundings and all(
            self._checksum(Path(file)) == checksum for file, checksum in entry["files"].items()
        ):
            return entry
        try:
            code = self._source.code(script)
        except SyntaxError as error:
            raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
        except OSError as error:
            raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None
        files = {str(file): self._checksum(file) for file in sorted(code.files)}
        entry = {"surroundings": surroundings, "fingerprint": code.fingerprint, "files": files}
        entry["choices"] = code.choices
        self._remembered[str(script)], self._changed = entry, True
        return entry

    def _surroundings(self, script: Path) -> str:
        """All else that a fingerprint depends on: a new file can change what an import finds."""
        nearby = {str(file) for folder in import_folders() for file in folder.glob("*.py")} | {
            str(file) for file in script.parent.iterdir() if file.name != "__pycache__"
        }
        own = [self._checksum(Path(__file__).with_name(name)) for name in _OWN_FILES]
        facts = [sys.version, self._library, sorted(nearby), own]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def _checksum(self, file: Path) -> str | None:
        if file not in self._checksums:
            self._checksums[file] = None
            with suppress(OSError):
                self._checksums[file] = hashlib.sha256(self._source.read(file)).hexdigest()
        return self._checksums[file]

    def _read(self, file: Path) -> bytes:
        self._states[file] = state_of(file)  # first, so that no edit falls between the two
        return file.read_bytes()
