"""Fingerprints remembered between runs, for as long as no byte of the code changes."""

import hashlib
import json
import sys
from contextlib import suppress
from pathlib import Path

from bestmember.errors import InputError
from bestmember.files import write_text
from bestmember.provenance.fingerprint import LIBRARY, Fingerprinter


class CodeCache:
    """Parsing the library takes a second, which a run with nothing to do should not pay."""

    def __init__(self, directory: Path) -> None:
        self._path = directory / ".snakemake" / "bestmember" / "fingerprints.json"
        self._fingerprint = Fingerprinter()
        self._library = hashlib.sha256(sys.version.encode())
        for file in sorted(LIBRARY.rglob("*.*")):
            if "__pycache__" not in file.parts and file.is_file():
                self._library.update(file.name.encode() + file.read_bytes())
        self._remembered: dict[str, str] = {}
        self._used: dict[str, str] = {}
        with suppress(OSError, ValueError):
            self._remembered = json.loads(self._path.read_text())

    def __call__(self, script: Path) -> str:
        state = self._library.copy()
        state.update(script.read_bytes())
        key = state.hexdigest()
        if key not in self._used:
            try:
                self._used[key] = self._remembered.get(key) or self._fingerprint(script)
            except SyntaxError as error:
                raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
        return self._used[key]

    def save(self) -> None:
        if not self._used.keys() <= self._remembered.keys():
            write_text(json.dumps(self._used), self._path)
