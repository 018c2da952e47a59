"""Recognising names that bear on what the values mean, although the vocabulary does not list them.

Files spell a zone, a unit, a place or a quality flag in endless ways: `tz_cd`, `measurement_unit`,
`usgs_site_no`, `TempQC`. Such a name is judged by its words. That is only a *clue*, and whoever
uses it checks it against the contents.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bestmember.archive.quantities import Quantity
from bestmember.readers.vocabulary import role_of, split_name

_PLACE = r"station|stations|site|location|stn|estacion"
_FEATURE = rf"{_PLACE}|gauge|gage|reach|feature|basin|catchment|buoy|sensor|point|wmo|icao|usgs|nws"
_IDENTIFIER = r"no|nr|num|number|id|identifier|code|cd|name|names|nm|key|ref"
# The first pattern that occurs among a name's words gives its kind.
_KINDS = {
    "timezone": r"time ?zone|tz(one|name|info)?|zeitzone|(utc|gmt|tz|zone) ?(offset|diff(erence)?)"
    r"|offset (from |to )?(utc|gmt)",
    "units": r"units?|uom|einheit|unité|unidad",
    "scale": r"scal(e|ing) ?factor|multiplier|^scale$",
    "latitude": r"lat|latitude|breite",
    "longitude": r"lon|long(?! name)|lng|longitude|länge",
    "location": rf"({_FEATURE}) ?({_IDENTIFIER})$|({_IDENTIFIER}) ({_PLACE})$"
    rf"|^({_PLACE}|city|place|wmo|icao|wban|usaf|comid|lid|sid|stid|staid|wigos id)$",
    "quality": r"[qms]?flags?|qc|qa|qaqc|qf|qn|qual|(?<!air )(?<!water )quality|qualität|status"
    r"|qualifiers?(?! id)|approval|validity|grade|is (valid|ok|good|bad|missing)|suspect",
}
_FILLERS = re.compile(
    r"\b(cd|codes?|id|name|of|in|measure(ment)?|data|values?|control|level|indicator|info|q"
    r"|h|hours|minutes|seconds|\d)\b"
)


class Clue(NamedTuple):
    """What a name seems to state.

    Attributes
    ----------
    kind
        "timezone", "units", "scale", "latitude", "longitude", "location" or "quality"; or empty.
    owner
        The name's other words, which may say of what it is stated: `wind` in `wind_flag`.
    """

    kind: str = ""
    owner: str = ""


def split_words(name: str) -> list[str]:
    """Split a name such as `TempQC` or `site_no` into its words, in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


@lru_cache(maxsize=2**16)
def find_clue(name: str) -> Clue:
    """Work out from its words what a column, variable or attribute seems to state."""
    words = " ".join(split_words(name[:100]))
    for kind, form in _KINDS.items():
        rest, found = re.subn(rf"\b(?:{form})\b", "", words)
        if found:
            return Clue(kind, " ".join(_FILLERS.sub("", rest).split()))
    return Clue()


def rank_clues(names: Iterable[str], kind: str, column: str, role: str) -> dict[str, bool]:
    """List the names that state one kind of fact about the values in `column`, likeliest first.

    `role` is that column's. A name that belongs to another of the `names`, as `wind_flag` does to
    `wind`, or to another role or quantity, is left out. Each name comes with whether it surely
    applies to the column, which one with unknown words, such as `battery_status`, does not.
    """
    names, ranks = list(names), {}
    own, quantity = split_name(column)[0], Quantity.from_name(column)
    coded = (f"{column}_cd", f"{column}_code")
    for name in names:
        clue = find_clue(name)
        # The USGS heads the flags of a column with its name and `_cd`.
        if kind == "quality" and name in coded:
            ranks[name] = 0
        elif clue.kind == kind and name != column:
            key, other = split_name(clue.owner)[0], Quantity.from_name(clue.owner)
            if not key:
                ranks[name] = 1
            elif key == own or role_of(clue.owner) == role or other.matches(quantity):
                ranks[name] = 0
            elif not (
                role_of(clue.owner)
                or other.contradicts(quantity)
                or any(split_name(each)[0] == key for each in names)
            ):
                ranks[name] = 2
    return {name: ranks[name] < 2 for name in sorted(ranks, key=ranks.__getitem__)}
