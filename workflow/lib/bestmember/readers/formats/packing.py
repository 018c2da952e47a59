"""Files that gzip, bzip2, xz or zip has packed."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bestmember.errors import InputError
from bestmember.util.text import format_list

# A few kilobytes can unpack to more than any memory holds.
MOST_BYTES = 500_000_000
ZIP = b"PK\x03\x04"
LISTING = b"\0names"
SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_OPENERS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    "zip": (ZIP, None),
}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.error)


def packer(start: bytes) -> str | None:
    return next((name for name, (mark, _) in _OPENERS.items() if re.match(mark, start)), None)


def listing(path: Path) -> bytes:
    """The names in a folder or zip file, each between line ends."""
    if path.is_dir():
        names = [entry.name for entry in path.iterdir()]
    else:
        with _guarded(path, "zip"), zipfile.ZipFile(path) as packed:
            names = packed.namelist()
    return b"\n".join([LISTING, *(name.encode(errors="replace") for name in names), b""])


def unpacked(path: Path, first: int | None = None) -> bytes:
    """A file's bytes, or the `first` few, unpacked if need be."""
    with path.open("rb") as file:
        kind = packer(file.read(10))
        if kind is None:
            file.seek(0)
            return file.read(first)
    with _guarded(path, kind), _opened(path, kind) as file:
        if first:
            return file.read(first)
        # Measured first, so that a file which is too large never takes up the memory.
        check_size(path, sum(map(len, _chunks(file))))
        file.seek(0)
        return file.read()


def _chunks(file: Any) -> Iterator[bytes]:
    while file.tell() <= MOST_BYTES and (chunk := file.read(2**22)):
        yield chunk


def check_size(path: Path, size: int, advice: str = "Unpack it yourself, or split it.") -> None:
    if size > MOST_BYTES:
        raise InputError(f"{path} unpacks to more than {MOST_BYTES / 1e6:g} MB. {advice}")


@contextmanager
def _opened(path: Path, kind: str) -> Iterator[Any]:
    if kind != "zip":
        with _OPENERS[kind][1](path) as file:
            yield file
        return
    with zipfile.ZipFile(path) as packed:
        # A Mac adds hidden files of its own.
        names = [n for n in packed.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX/)", n)]
        if len(names) != 1:
            raise InputError(
                f"{path} holds {format_list(names, 5) or 'no file'}, and a zip file is read only "
                "if it holds one table. Unpack it, and name the files or their folder."
            )
        with packed.open(names[0]) as file:
            yield file


@contextmanager
def _guarded(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path} is a damaged {kind} file: {error}.") from error
