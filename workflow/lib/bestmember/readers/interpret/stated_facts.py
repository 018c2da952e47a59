"""Finding the zone, unit, place and factor among all that a file states about its values.

Here *facts* are pairs of a name and a text that hold for a whole file or variable: the lines above
a table, its columns of one value, or a variable's attributes.
"""

import math
import re
from collections.abc import Mapping, Sequence

from bestmember.archive.quantities import Quantity
from bestmember.readers.clues import find_clue, rank_clues, split_words
from bestmember.readers.interpret.label_text import as_label
from bestmember.readers.interpret.numerals import BLANKS
from bestmember.readers.interpret.time_zones import ZONE_IN_TEXT, read_stated_zone
from bestmember.readers.interpret.units import is_convertible, is_unit, normalize_units
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.read_log import ReadLog

Facts = Mapping[str, str]

# The last words of a name that can only be a unit.
_SUFFIXES = {
    r"kts?|knots?|kn": "knots",
    r"mph": "mile h-1",
    r"km ?(per )?hr?|kph": "km h-1",
    r"mps|m (per )?s|ms ?1": "m s-1",
    r"m3 ?(per )?s|cumecs?": "m3 s-1",
    r"ft3 ?s|cfs": "cfs",
    r"kcfs": "kcfs",
    r"inch(es)?": "inch",
    r"ft|feet": "ft",
    r"mm (per )?h(ou)?r?": "mm h-1",
    r"mm (per )?d(ay)?": "mm day-1",
    r"cm": "cm",
    r"mbar": "hPa",
    r"kpa": "kPa",
    r"inhg": "inHg",
    r"fahrenheit": "degF",
    r"deg ?k": "K",
}
# Words that are a unit only after the name of one of these kinds of quantity.
_SUFFIXES_BY_KIND = {
    "ms": ("m s-1", "windspeed gust eastwardwind northwardwind"),
    "in": ("inch", "precipitation snowfall snowdepth"),
    "m": ("m", "precipitation snowfall snowdepth waterlevel waveheight visibility"),
    "km": ("km", "visibility"),
    "pa": ("Pa", "pressure sealevelpressure"),
    "mb": ("hPa", "pressure sealevelpressure"),
}
# In free text, only a unit of one of these kinds is believed: to pint, `water` is a unit too.
_USUAL = ("K", "m", "m s-1", "m3 s-1", "Pa", "W m-2", "J m-2", "percent")
_UNIT_WORD = re.compile(r"(?i)deg|°|tenth|/|\bper\b|met(er|re)|inch|feet|knot|^[x×*] ?\d")


def find_units_in_name(name: str) -> str | None:
    """Return the unit that ends a name such as `wind_kt` or `rain_tenths_mm`, or None."""
    words = " ".join(split_words(name))
    stem, _, last = words.rpartition(" ")
    if tenths := re.search(r" tenths? (?:of )?(\w+(?: \w)?)$", words):
        return _read_usual_units(f"0.1 {tenths[1]}")
    units, kinds = _SUFFIXES_BY_KIND.get(last, ("", ""))
    if str(Quantity.from_name(stem).kind) in kinds.split():
        return units
    return next((unit for form, unit in _SUFFIXES.items() if re.search(f" ({form})$", words)), None)


def find_units_in_text(text: str) -> str | None:
    """Return the unit in a description such as `Discharge, cubic feet per second`, or None."""
    for part in re.split(r"[()\[\];]|, | in ", text[:400])[1:]:
        if units := _read_usual_units(re.sub(r"^in ", "", part.strip(" ."))):
            return units
    return None


def _read_usual_units(text: str) -> str | None:
    label = normalize_units(text)
    # A number before a unit is a height or a duration, unless it makes tenths or hundredths.
    if not label or not re.match(r"(0\.0?1 )?[^\d\s.+-]", label) or not is_unit(label):
        return None
    return label if any(is_convertible(label, each) for each in _USUAL) else None


def find_stated_units(facts: Facts, name: str, role: str) -> str | None:
    """Return the unit that a file states for its column or variable `name`, or None.

    `facts` are a file's attributes, or the pairs such as `station: Oslo` in a table. `role` says
    whether the values are forecasts or observations.
    """
    for key in rank_clues(facts, "units", name, role):
        # verif writes its units for a plot's label, as in $^oC$.
        text = re.sub(r"\^\{?(o|\\circ)\}?", "°", facts[key]).replace("$", "")
        if not (find_clue(key).owner or text.isdigit()):
            return normalize_units(text.partition(", ")[0])
        if units := _read_usual_units(text):
            return units
    return None


def warn_of_unread_units(
    labels: Sequence[str | None], name: str, role: str, options: ReaderOptions, log: ReadLog
) -> None:
    """Warn if one of the `labels` of values with no unit looks like a unit all the same."""
    flag, given = (
        ("--obs-units", options.obs_units) if role == "observed" else ("--units", options.units)
    )
    for label in filter(None, () if given else labels):
        if _UNIT_WORD.search(label):
            log.warn(
                f"`{name}` seems to be in {label!r}, which is no known unit. Give {flag} UNIT."
            )


def warn_of_factor(
    facts: Facts, name: str, role: str, options: ReaderOptions, log: ReadLog
) -> None:
    """Warn of a stated scale factor, since only the user knows whether it has been applied."""
    flag, given = (
        ("--obs-scale", options.obs_scale) if role == "observed" else ("--scale", options.scale)
    )
    for key in () if given else rank_clues(facts, "scale", name, role):
        if re.fullmatch(r"[\d.]+(e[+-]?\d+)?", facts[key]) and facts[key].rstrip("0") not in (
            "1",
            "1.",
            "",
        ):
            log.warn(
                f"`{key}` is {facts[key]}, and was not applied to `{name}`. If the values are to "
                f"be multiplied by it, give {flag} {facts[key]}; if they are right, {flag} 1."
            )


def find_stated_zone(facts: Facts, lines: Sequence[str] = ()) -> str | None:
    """Return the time zone that a file states, or None.

    `facts` are a file's attributes, or the pairs such as `station: Oslo` in a table. `lines` are
    free text, such as `All times are in CET`.
    """
    for key, text in facts.items():
        if find_clue(key).kind == "timezone" and text.lower() not in BLANKS:
            return read_stated_zone(key, text)
    for line in lines:
        # A zone after a clock time is that of one moment, such as the download.
        said = re.search(
            r"(?i)\b(times?|timestamps?|zeiten)\b(?!.*\d:\d\d(:\d\d)? ?[A-Z]{3})(.{1,80})", line
        )
        if said and (zones := ZONE_IN_TEXT.findall(said[3])):
            return read_stated_zone("", " ".join(zones))
    return None


def find_place_names(facts: Facts) -> dict[str, str]:
    """Pick out those of a file's attributes or headings that name a station or another place."""
    return {
        key: as_label(text)
        for key, text in facts.items()
        if find_clue(key).kind == "location" and text.lower() not in BLANKS and len(text) < 80
    }


def find_position(facts: Facts) -> dict[str, float]:
    """Return the `latitude` and `longitude` in a file's attributes or headings.

    The result is empty unless they give exactly one value of each.
    """
    found: dict[str, set[float]] = {"latitude": set(), "longitude": set()}
    for key, text in facts.items():
        if (kind := find_clue(key).kind) in found and not re.search(
            "(?i)resol|step|index|idx|err|pole|origin|cen|grib|true|stand", key
        ):
            found[kind].add(parse_degrees(text))
    each = {kind: [x for x in values if abs(x) <= 360] for kind, values in found.items()}
    return {kind: x[0] for kind, x in each.items()} if {*map(len, each.values())} == {1} else {}


def parse_degrees(text: str) -> float:
    """Parse a position or a height such as `52.5`, `−3,2` or `3.2 W`; or return NaN."""
    match = re.fullmatch(
        r"([-+]?[\d.]+(?:e[-+]?\d+)?) ?°? ?([NSEW]?)", text.replace(",", ".").replace("−", "-")
    )
    try:
        return float(match[1]) * (-1 if match[2] in ("S", "W") else 1) if match else math.nan
    except ValueError:
        return math.nan
