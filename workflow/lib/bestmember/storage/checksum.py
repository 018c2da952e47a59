"""The checksum at the end of every NetCDF file that this package writes.

A NetCDF-4 file is an HDF5 file, whose header says where its contents end. Readers ignore what
follows, so the checksum is appended there as one line of text. It covers every byte of the
contents, labels and attributes included. An attribute could not, and other programs would copy an
attribute into files with other values. A program that edits or copies the dataset drops the line,
so a deliberate edit is not taken for damage.
"""

import zlib
from pathlib import Path
from typing import BinaryIO

from bestmember.errors import InputError

_LINE = b"\nbestmember crc32 %08x\n"
_LINE_BYTES = len(_LINE % 0)
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# Where each version of HDF5's header holds the address at which the contents end.
_END_ADDRESS_AT = {0: 40, 1: 44, 2: 28, 3: 28}
_BYTES_AT_ONCE = 2**22


def append_checksum(path: Path) -> None:
    """Add the checksum to a NetCDF-4 file that is complete and closed."""
    with path.open("r+b") as file:
        if (end := _find_end(file)) is not None:
            file.write(_compute_line(file, end))
            file.truncate()


def verify_checksum(path: Path) -> None:
    """Raise `InputError` if a file has a checksum that its contents do not match.

    A file without one passes: it comes from another program, or from an earlier release.
    """
    with path.open("rb") as file:
        end = _find_end(file)
        # The length shows that there was a checksum, even if the damage has wiped the line out.
        if end is None or path.stat().st_size != end + _LINE_BYTES:
            return
        if _compute_line(file, end) != file.read():
            raise InputError(
                f"{path} is damaged: its contents do not match the checksum that was written "
                "with them. Restore it from a copy, or make it again."
            )


def _find_end(file: BinaryIO) -> int | None:
    header = file.read(64).ljust(64)
    position = _END_ADDRESS_AT.get(header[8])
    if not header.startswith(_HDF5_SIGNATURE) or position is None:
        return None
    return int.from_bytes(header[position : position + 8], "little")


def _compute_line(file: BinaryIO, end: int) -> bytes:
    """Return the checksum line of the first `end` bytes, and leave the file at that position."""
    file.seek(0)
    checksum = 0
    for start in range(0, end, _BYTES_AT_ONCE):
        checksum = zlib.crc32(file.read(min(_BYTES_AT_ONCE, end - start)), checksum)
    return _LINE % checksum
