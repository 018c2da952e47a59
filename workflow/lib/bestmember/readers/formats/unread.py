"""Recognising formats that cannot be read, so that a refusal can name them."""

import re
from pathlib import Path

from bestmember.errors import InputError
from bestmember.readers.formats.compression import read_bytes

_EXPORT = "Export the data as CSV or NetCDF."
_UNPACK = "Unpack it, and name the files or their folder."
# A pattern of the first bytes, what such a file is, and the way out.
_SIGNATURES = (
    (
        rb"(?is)\s*(<\?xml[^>]*>\s*)?(<!doctype html|<html)",
        "a web page (HTML)",
        "A download may have given an error or a login page in place of the data.",
    ),
    (rb"(?s)\s*(<\?xml|<!--|<[\w:]+\s[^>]*=|<([\w:]+)>\s*<)", "XML", _EXPORT),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the data with `git lfs pull`."),
    (rb"netcdf \S+ \{", "CDL (NetCDF as text)", "Turn it into NetCDF with ncgen."),
    (rb"(?s).{0,80}BUFR...[\x02-\x04]", "BUFR", _EXPORT),
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"\x0e\x03\x13\x01", "HDF4", _EXPORT),
    (rb"II[*+]\0|MM\0[*+]", "a TIFF or GeoTIFF image", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"ARROW1|FEA1", "an Arrow (Feather) file", "Save it as Parquet."),
    (rb"\x93NUMPY", "a NumPy array", "Label it with bestmember.make_archive."),
    (rb"\x80[\x02-\x05]", "a Python pickle", _EXPORT),
    (rb"MATLAB \d", "a MATLAB file", _EXPORT),
    (rb"RD[XA][23]\n|X\n\0\0\0", "a file of R's objects", _EXPORT),
    (rb"ZDSS", "a HEC-DSS file", _EXPORT),
    (rb"(?s).{257}ustar", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x9d", "a 7z, RAR, zstd or .Z archive", _UNPACK),
)


def check_not_unread_format(path: Path) -> None:
    """Raise `InputError`, naming the format, if a file is of a known one that cannot be read."""
    start = read_bytes(path, 512)
    # Text may be in UTF-16, or begin with a byte order mark.
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    for signature, name, advice in _SIGNATURES:
        if re.match(signature, text if b"<" in signature else start):
            raise InputError(f"{path} is {name}, which is not a format that can be read. {advice}")
