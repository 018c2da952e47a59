"""Decoding a file's bytes into text, whatever its encoding."""

import codecs
import re
import unicodedata
from pathlib import Path

from bestmember.errors import InputError
from bestmember.readers.formats.compression import read_bytes
from bestmember.readers.read_log import ReadLog

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
# Byte order marks. UTF-32's begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path, encoding: str | None, log: ReadLog) -> str:
    """Read a text file, decompressing it if need be, and normalise line ends, spaces and accents.

    A byte order mark overrides `encoding`. With neither, the encoding is detected, and a guess at a
    legacy code page gives a warning. Raises `InputError` if the file is not text in that encoding.
    """
    log.used.add("encoding")
    text = _decode(path, encoding, log).lstrip("\ufeff").rstrip("\x1a\0")
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\xa0", " ")


def _decode(path: Path, encoding: str | None, log: ReadLog) -> str:
    data = read_bytes(path)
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
    except (LookupError, TypeError) as error:
        raise InputError(f"--encoding {encoding} is unknown. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{path}, line {line}, is not valid {encoding or 'UTF-8, as the rest is'}. "
                "Correct it, or give the right --encoding."
            ) from error
    encoding = _guess_code_page(data)
    log.warn(
        f"A table is not UTF-8, and was read as {encoding}. If names look wrong, give --encoding."
    )
    return data.decode(encoding, errors="replace")


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 4 * text.count("\ufffd")


def _guess_code_page(data: bytes) -> str:
    # A few isolated accents are too little to detect a code page by, and are usually Western
    # European.
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        cells = re.split(rb"[\n,;\t]", data[:200_000])
        words = dict.fromkeys(cell for cell in cells if not cell.isascii())
        if best := from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"
