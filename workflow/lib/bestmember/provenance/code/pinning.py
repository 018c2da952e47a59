"""The proof that a job ran the code whose fingerprint it is stamped with."""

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
from bestmember.provenance.paths import STATE
from bestmember.storage.files import write_text

#: A job that has loaded any of these may work in other processes, whose modules it cannot see.
_OTHER_PROCESSES = ("distributed.client", "multiprocessing.popen_")


@dataclass(frozen=True)
class PinnedCode:
    """A script's fingerprint, and the state in which each of its files was read."""

    fingerprint: str
    states: dict[str, list[int]]
    #: The fingerprint of each module that it may load from a table.
    choices: dict[str, str]
    #: Whether the run shows its jobs' messages itself, from their logs.
    relayed: bool = False

    def loaded(self) -> list[str]:
        """Those of the `choices` that this process has loaded so far."""
        elsewhere = any(name.startswith(_OTHER_PROCESSES) for name in list(sys.modules))
        return sorted(name for name in self.choices if elsewhere or name in sys.modules)

    def fingerprint_with(self, loaded: Iterable[str]) -> str:
        """The fingerprint of a job that has loaded these."""
        parts = [self.fingerprint, *(f"{name} {self.choices.get(name)}" for name in loaded)]
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()

    def edited_file(self) -> str | None:
        """A file that has been written since, even if it was then put back."""
        return next(
            (file for file, was in self.states.items() if state_of(Path(file)) != was), None
        )

    def save(self, script: Path) -> None:
        """Leave it in the working directory, for the script's jobs."""
        write_text(json.dumps(asdict(self)), _pin_path(script))

    @classmethod
    def load(cls, script: Path) -> "PinnedCode":
        try:
            return cls(**json.loads(_pin_path(script).read_bytes()))
        except OSError:
            raise InputError(
                f"No run has planned {script.name}. Its Snakefile must end with "
                "`track_results(...)`, and its jobs must share the run's working directory."
            ) from None


def renew_compiled(source: Path) -> None:
    """Python and numba trust what they compiled while the source keeps its size and its time, which
    a quick edit or `cp -p` can leave alone. The time of the last change cannot be kept."""
    bytecode = Path(cache_from_source(str(source)))
    with suppress(OSError, py_compile.PyCompileError):
        changed = source.stat().st_ctime_ns
        if bytecode.is_file() and bytecode.stat().st_mtime_ns < changed:
            py_compile.compile(str(source), doraise=True)
        for index in bytecode.parent.glob(f"{source.stem}.*.nbi"):
            if index.stat().st_mtime_ns < changed:
                index.unlink()


def state_of(file: Path) -> list[int]:
    try:
        found = file.stat()
    except OSError:
        return []
    return [found.st_size, found.st_mtime_ns, found.st_ctime_ns]


def _pin_path(script: Path) -> Path:
    return STATE / "pinned" / f"{hashlib.sha256(bytes(script)).hexdigest()[:16]}.json"
