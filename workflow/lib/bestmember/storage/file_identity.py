"""Notice when the file behind a lazily read array has been replaced or removed."""

from dataclasses import dataclass
from pathlib import Path

from bestmember.errors import InputError


@dataclass(frozen=True)
class FileIdentity:
    """The path, size and modification time that a file had when it was opened."""

    path: Path
    size: int
    modified_ms: int

    @classmethod
    def from_path(cls, path: str | Path) -> "FileIdentity":
        """Note the size and modification time that a file has now."""
        path = Path(path).expanduser().absolute()
        status = path.stat()
        # Two machines may see the time of a shared file to different precisions.
        return cls(path, status.st_size, status.st_mtime_ns // 10**6)

    def check(self) -> None:
        """Raise `InputError` if the file has been changed or removed since it was opened."""
        if not self.path.is_file():
            raise InputError(
                f"{self.path} was opened lazily, and is not there now. It must stay in place, "
                "under the same name on every machine that reads it."
            )
        if self != FileIdentity.from_path(self.path):
            raise InputError(f"{self.path} has changed since it was opened. Open it again.")
