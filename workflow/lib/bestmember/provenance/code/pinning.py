"""Pin files, by which a job proves that it ran the code whose fingerprint is in its stamp.

Before any job starts, the run writes a pin file for each script under `.snakemake/bestmember/`. It
holds the fingerprint, and the size and times of every source file behind it. A job reads its pin
file, and fails if one of those files has been written since.
"""

import hashlib
import json
import py_compile
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib.util import cache_from_source
from pathlib import Path

from bestmember.errors import InputError
from bestmember.provenance.code.fingerprint import SCRIPT
from bestmember.provenance.code.packages import read_versions
from bestmember.provenance.paths import STATE
from bestmember.storage.files import write_text

#: A job that has imported any of these may work in other processes, whose modules it cannot see.
_OTHER_PROCESSES = ("distributed.client", "multiprocessing.popen_")
#: Starts every fingerprint that is the same on all Pythons. Earlier releases wrote a bare hash of
#: the code as their Python printed it.
_PORTABLE = "v2-"


@dataclass(frozen=True)
class PinnedCode:
    """A script's fingerprint and packages, and the state in which its source files were read."""

    #: Of the script and what it reaches, short of the `choices`.
    fingerprint: str
    #: For each source file, what `read_file_state` returned.
    states: dict[str, list[int]]
    #: The fingerprint of each module that the script may load by name from a table.
    choices: dict[str, str]
    #: The installed packages that each choice reaches, and under `SCRIPT` those of the script.
    packages: dict[str, list[str]]
    #: Whether the run shows its jobs' messages itself, from their logs.
    relayed: bool = False

    def list_loaded(self) -> list[str]:
        """Return those of the `choices` that this process has imported so far."""
        elsewhere = any(name.startswith(_OTHER_PROCESSES) for name in list(sys.modules))
        return sorted(name for name in self.choices if elsewhere or name in sys.modules)

    def fingerprint_with(self, loaded: Iterable[str] | None = None) -> str:
        """Return the fingerprint of a job that has loaded these choices, or by default all."""
        loaded = sorted(self.choices) if loaded is None else loaded
        parts = [self.fingerprint, *(f"{name} {self.choices.get(name)}" for name in loaded)]
        return _PORTABLE + hashlib.sha256(" ".join(parts).encode()).hexdigest()

    def read_versions(self, loaded: Iterable[str] | None = None) -> dict[str, str]:
        """Return the package versions of a job that has loaded these choices, or by default all."""
        parts = self.packages if loaded is None else [SCRIPT, *loaded]
        return read_versions(sorted({name for part in parts for name in self.packages[part]}))

    def find_edited_file(self) -> str | None:
        """Return a source file that has been written since the pin, even if it was put back."""
        return next(
            (file for file, was in self.states.items() if read_file_state(Path(file)) != was), None
        )

    def save(self, script: Path) -> None:
        """Write the script's pin file in the working directory, for its jobs to read."""
        write_text(json.dumps(asdict(self)), _pin_path(script))

    @classmethod
    def load(cls, script: Path) -> "PinnedCode":
        """Read a script's pin file. Raises `InputError` if no run has written one."""
        try:
            return cls(**json.loads(_pin_path(script).read_bytes()))
        except OSError:
            raise InputError(
                f"No run has planned {script.name}. Its Snakefile must end with "
                "`track_results(...)`, and its jobs must share the run's working directory."
            ) from None


def is_portable(fingerprint: str) -> bool:
    """Say whether a fingerprint is of today's kind, which is the same on every Python."""
    return fingerprint.startswith(_PORTABLE)


def renew_compiled(source: Path) -> None:
    """Drop what Python and numba compiled from a source file before the file last changed.

    Both trust their compiled code while the source keeps its size and modification time, which a
    quick edit or `cp -p` can leave alone. The file's change time (ctime) cannot be kept that way.
    """
    bytecode = Path(cache_from_source(str(source)))
    with suppress(OSError, py_compile.PyCompileError):
        changed = source.stat().st_ctime_ns
        if bytecode.is_file() and bytecode.stat().st_mtime_ns < changed:
            py_compile.compile(str(source), doraise=True)
        for index in bytecode.parent.glob(f"{source.stem}.*.nbi"):
            if index.stat().st_mtime_ns < changed:
                index.unlink()


def read_file_state(file: Path) -> list[int]:
    """Return a file's size, modification time and change time, or nothing if it is gone."""
    try:
        found = file.stat()
    except OSError:
        return []
    return [found.st_size, found.st_mtime_ns, found.st_ctime_ns]


def _pin_path(script: Path) -> Path:
    return STATE / "pinned" / f"{hashlib.sha256(bytes(script)).hexdigest()[:16]}.json"
