"""Reading files that gzip, bzip2, xz or zip has compressed."""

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

# The most that a file may decompress to. A few kilobytes can expand to more than any memory holds.
MOST_BYTES = 500_000_000
ZIP = b"PK\x03\x04"
# The start of what `list_entries` returns, which sets that apart from the first bytes of a file.
LISTING = b"\0names"
SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_OPENERS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    "zip": (ZIP, None),
}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.error)


def detect_compression(start: bytes) -> str | None:
    """Return "gzip", "bzip2", "xz" or "zip" from a file's first bytes, or None if uncompressed."""
    return next((name for name, (mark, _) in _OPENERS.items() if re.match(mark, start)), None)


def list_entries(path: Path) -> bytes:
    """List the names in a folder or zip file as bytes, for `Format.recognises` to test.

    The result begins with `LISTING`, and has a line end before and after each name.
    """
    if path.is_dir():
        names = [entry.name for entry in path.iterdir()]
    else:
        with _report_damage(path, "zip"), zipfile.ZipFile(path) as zipped:
            names = zipped.namelist()
    return b"\n".join([LISTING, *(name.encode(errors="replace") for name in names), b""])


def read_bytes(path: Path, first: int | None = None) -> bytes:
    """Read all of a file's bytes, or only the `first` so many, decompressing them if need be.

    Raises `InputError` if a compressed file is damaged or too large, or is a zip file that does not
    hold exactly one file.
    """
    with path.open("rb") as file:
        kind = detect_compression(file.read(10))
        if kind is None:
            file.seek(0)
            return file.read(first)
    with _report_damage(path, kind), _open_compressed(path, kind) as file:
        if first:
            return file.read(first)
        # The size is measured first, so that a file which is too large never takes up the memory.
        check_decompressed_size(path, sum(map(len, _read_chunks(file))))
        file.seek(0)
        return file.read()


def _read_chunks(file: Any) -> Iterator[bytes]:
    while file.tell() <= MOST_BYTES and (chunk := file.read(2**22)):
        yield chunk


def check_decompressed_size(
    path: Path, size: int, advice: str = "Unpack it yourself, or split it."
) -> None:
    """Raise `InputError`, ending with `advice`, if a decompressed size exceeds `MOST_BYTES`."""
    if size > MOST_BYTES:
        raise InputError(f"{path} unpacks to more than {MOST_BYTES / 1e6:g} MB. {advice}")


@contextmanager
def _open_compressed(path: Path, kind: str) -> Iterator[Any]:
    if kind != "zip":
        with _OPENERS[kind][1](path) as file:
            yield file
        return
    with zipfile.ZipFile(path) as zipped:
        # A Mac adds hidden files of its own.
        names = [n for n in zipped.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX/)", n)]
        if len(names) != 1:
            raise InputError(
                f"{path} holds {format_list(names, 5) or 'no file'}, and a zip file is read only "
                "if it holds one table. Unpack it, and name the files or their folder."
            )
        with zipped.open(names[0]) as file:
            yield file


@contextmanager
def _report_damage(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path} is a damaged {kind} file: {error}.") from error
