"""From a file's bytes to its text, whatever the encoding."""

import codecs
import gzip
import re
import unicodedata
import zlib
from pathlib import Path

from bestmember.errors import InputError
from bestmember.readers.account import Account

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path, encoding: str | None, account: Account) -> str:
    """A file's text, with one kind of line end, space and accent."""
    text = _decode(path, encoding, account).lstrip("\ufeff").rstrip("\x1a\0")
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\xa0", " ")


def _decode(path: Path, encoding: str | None, account: Account) -> str:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{path} is a damaged gzip file: {error}.") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a spreadsheet or a zip file. Save the table as CSV.")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if encoding is None and b"\0" in data[:400].rstrip(b"\0"):
        even, odd = data[:400:2].count(0), data[1:400:2].count(0)
        if min(even, odd) > 5 or max(even, odd) < len(data[:400]) / 4:
            line = data.count(b"\n", 0, data.index(0)) + 1
            raise InputError(
                f"{path} is not NetCDF, GRIB or a table of text: line {line} holds a NUL byte."
            )
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"--encoding {encoding} is unknown. Try utf-8 or cp1252.") from error
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}, is not valid {encoding or 'UTF-8, as the rest is'}. "
                "Correct it, or give the right --encoding."
            ) from error
    encoding = _legacy_encoding(data)
    account.doubt(
        f"A table is not UTF-8, and was read as {encoding}. If names look wrong, give --encoding."
    )
    return data.decode(encoding, errors="replace")


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return len(re.findall(r"[^\0-\x7f]", text)) > 4 * text.count("\ufffd")


def _legacy_encoding(data: bytes) -> str:
    # Statistics cannot place a few lone accents, and those are mostly Western European.
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        words = dict.fromkeys(re.findall(rb"[^\n,;\t]*[\x80-\xff][^\n,;\t]*", data[:200_000]))
        if best := from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"
