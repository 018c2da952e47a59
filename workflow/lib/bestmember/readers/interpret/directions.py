"""Recognising a direction, which no method or score can treat as an ordinary number."""

import re
from collections.abc import Mapping
from typing import Any

from bestmember.archive.quantities import Quantity
from bestmember.readers.clues import split_words

_DIRECTION = re.compile(
    r"\b((wind|wave|swell|current|gust) ?dir|(wind|wave)?direction|w[dv]?dir|mwd|drct|azimuth"
    r"|windrichtung)(\d+m?)?\b"
)
# Short names that mean a direction only if the unit is degrees.
_SHORT = re.compile(r"\b(dir|dd|wd|bearing|heading|phase)(\d+m?)?\b")
_DEGREES = re.compile(r"(?i)°|deg(rees?)?")
# A speed or a flux may be said to be in some direction.
_ALONG = re.compile(r"\b(in|along) (the )?[\w ]{1,20} direction|\b[xyzuv] direction")


def describe_direction(source: str, name: str, attrs: Mapping[Any, Any]) -> str | None:
    """Say why a variable cannot be used if it is a direction, and otherwise return None.

    The variable's `name` is judged with its attributes `quantity`, `standard_name`, `long_name` and
    `units`.
    """
    names = [name, *(str(attrs.get(key, "")) for key in ("quantity", "standard_name", "long_name"))]
    words, units = " ".join(split_words(" ".join(names)[:400])), str(attrs.get("units") or "")
    in_degrees = _DEGREES.fullmatch(units)
    may_be_angle = in_degrees or re.fullmatch(r"(?i)1?|.*(deg(rees?)?|°|rad(ians?)?)", units)
    if (
        re.fullmatch(r"(?i)(deg(rees?)?|°)[ _]?(true|t)", units)
        or (may_be_angle and _DIRECTION.search(_ALONG.sub("", words)))
        or (in_degrees and _SHORT.search(words))
        or any(Quantity.from_name(each).kind == "winddirection" for each in names[:2])
    ):
        return (
            f"`{attrs.get('quantity') or name}` in {source} is a direction, in which 359° lies "
            "next to 1°. Dressing and scores would take those to be 358 apart. Use its components, "
            "such as the eastward and the northward wind, each on its own. If it is no direction, "
            "say what it is with --quantity NAME."
        )
    return None
