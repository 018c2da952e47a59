"""The file behind a lazy array."""

from dataclasses import dataclass
from pathlib import Path

from bestmember.errors import InputError


@dataclass(frozen=True)
class FileIdentity:
    """A file as it was when it was opened, so that another in its place is never read for it."""

    path: Path
    size: int
    written: int

    @classmethod
    def at(cls, path: str | Path) -> "FileIdentity":
        path = Path(path).expanduser().absolute()
        status = path.stat()
        # Two machines may see the time of a shared file to different precisions.
        return cls(path, status.st_size, status.st_mtime_ns // 10**6)

    def check(self) -> None:
        if not self.path.is_file():
            raise InputError(
                f"{self.path} was opened lazily, and is not there now. It must stay in place, "
                "under the same name on every machine that reads it."
            )
        if self != FileIdentity.at(self.path):
            raise InputError(f"{self.path} has changed since it was opened. Open it again.")
