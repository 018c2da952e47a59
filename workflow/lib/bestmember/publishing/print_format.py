"""The size and file formats in which figures are exported."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from bestmember.errors import InputError

FORMATS = ("pdf", "svg", "png")
MM_PER_INCH = 25.4
#: A point is TeX's, so that what `\the\columnwidth` prints can be used as it is.
_MM = {"mm": 1, "cm": 10, "in": MM_PER_INCH, "pt": MM_PER_INCH / 72.27, "bp": MM_PER_INCH / 72}
_MM["pc"] = 12 * _MM["pt"]
_LENGTH = re.compile(rf"(\d+(?:[.,]\d*)?|\.\d+)\s*({'|'.join(_MM)})", re.IGNORECASE)
_SHORTEST_MM, _LONGEST_MM = 40, 1200
_SMALLEST_POINTS, _LARGEST_POINTS = 5, 36


@dataclass(frozen=True)
class PrintFormat:
    """How a figure is to be printed. `docs/export.md` describes the settings.

    Raises
    ------
    InputError
        If a length has no unit or is absurd, the type would be illegible, or a format is unknown.
    """

    width: str = "84mm"
    max_height: str = "200mm"
    font_size: float = 7
    formats: Iterable[str] = ("pdf",)

    def __post_init__(self) -> None:
        """Check the settings."""
        parse_length(self.width)
        parse_length(self.max_height)
        if not _SMALLEST_POINTS <= self.font_size <= _LARGEST_POINTS:
            raise InputError(
                f"The font size is {self.font_size:g} points. Give one from {_SMALLEST_POINTS} to "
                f"{_LARGEST_POINTS}."
            )
        given = [self.formats] if isinstance(self.formats, str) else self.formats
        words = [word.strip(" .").lower() for each in given for word in each.split(",")]
        for word in words or [""]:
            if word not in FORMATS:
                raise InputError(f"`{word}` is no format for figures. Use {', '.join(FORMATS)}.")
        object.__setattr__(self, "formats", tuple(dict.fromkeys(words)))


def parse_length(text: str) -> float:
    """Return a length with its unit in inches, or raise `InputError`.

    >>> parse_length("127 mm")
    5.0
    """
    if not (found := _LENGTH.fullmatch(str(text).strip())):
        raise InputError(
            f"`{text}` is not a length. Give a number and a unit ({', '.join(_MM)}), as in 84mm."
        )
    length = float(found[1].replace(",", ".")) * _MM[found[2].lower()]
    if not _SHORTEST_MM <= length <= _LONGEST_MM:
        raise InputError(
            f"A figure cannot measure {text}. Give from {_SHORTEST_MM}mm to {_LONGEST_MM}mm."
        )
    return length / MM_PER_INCH
