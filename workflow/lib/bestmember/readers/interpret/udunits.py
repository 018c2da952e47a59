"""Parsing unit labels in CF's grammar, UDUNITS, such as `kg m-2 s-1`.

This module parses products and powers. The library pint supplies the value of each named unit.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

# Names that pint lacks, or gives to something else: to it, `nmile` is a nanomile.
_NAMES = {
    r"(?i:deg(ree)?s?_?(c|celsius))|°C|℃": "degC",
    r"(?i:deg(ree)?s?_?(f|fahrenheit))|°F|℉": "degF",
    r"(?i:deg(ree)?s?_?(k|kelvin))|°K": "K",
    r"(?i:deg(ree)?s?_?(r|rankine))|°R": "degR",
    r"(?i:degrees?_?(north|east|true|[net])|arc_degrees?)|°": "degree",
    r"(?i:nmiles?)": "nautical_mile",
    r"%": "percent",
    r"ppmv": "ppm",
    r"geopotential|gp": "standard_gravity",
}
# Names that are defined here, in terms of other units.
_DEFINED = {
    r"ppbv?": "1e-9",
    r"pptv?": "1e-12",
    r"ppqv?": "1e-15",
    r"DU|(?i:dobsons?)": "446.2 umol m-2",
    r"PVU|potential_vorticity_units?": "1e-6 K m2 kg-1 s-1",
    r"(?i:years?)|yr": "365.242198781 day",
    r"(?i:months?)": "year/12",
    r"(?i:einsteins?)": "mol",
    r"(?i:degrees?_?w(est)?)": "-1 degree",
    r"(?i:cfs|cusecs?)": "ft3 s-1",
    r"(?i:kcfs)": "1000 ft3 s-1",
    r"(?i:cms|cumecs?)": "m3 s-1",
    r"(?i:mgd)": "1e6 gallon day-1",
    r"(?i:o[ck]tas?)": "0.125",
    r"KT": "knot",
    r"US_survey_f(oo|ee)t": "1200 m/3937",
}
# Labels that the grammar does not fit. The first is how GRIB writes a fraction.
_WHOLE = {"(0 - 1)": "1", '"': "inch", "KM/H": "km/h", "M/S": "m/s", "M3/S": "m3/s"}
_LOGARITHMIC = re.compile(r"d?B(Z|W|m|V|_SPL)?")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMBER = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_NAME = re.compile(r"[%°℃℉]?[^\W\d]+(?:\d+[^\W\d]+)*|[%°℃℉]")
_POWER = re.compile(r"(?:\^|\*\*)?([+-]?[0-9]{1,2})(?![0-9])")
_OPERATOR = re.compile(r"(\s*/\s*|\s+(?:per|PER)\s+)|\s*[*·]\s*|[.-]|\s+|")
_LONGEST_LABEL, _LARGEST_SCALE = 100, 10**100


@dataclass(frozen=True)
class Unit:
    """A physical unit: a value x in this unit is `scale * x + offset` in SI base units.

    `powers` holds the exponent of each base dimension, such as length. Exact fractions are used so
    that 32 °F converts to exactly 0 °C.
    """

    scale: Fraction
    powers: frozenset[tuple[str, int]] = frozenset()
    offset: Fraction = Fraction(0)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        """Multiply this unit by a power of another.

        Offsets are dropped, so that °C in a product is a difference of temperatures, but a multiple
        such as `0.1 degC` keeps its zero. Raises `ValueError` if the scale becomes absurd.
        """
        powers = dict(self.powers)
        for base, exponent in other.powers:
            powers[base] = powers.get(base, 0) + power * exponent
        scale = self.scale * other.scale**power
        if not 1 / _LARGEST_SCALE < abs(scale) < _LARGEST_SCALE:
            raise ValueError(scale)
        offset = other.offset if power == 1 and not self.powers else Fraction(0)
        return Unit(scale, frozenset(item for item in powers.items() if item[1]), offset)


_ONE = Unit(Fraction(1))


@cache
def parse_unit(label: str) -> Unit | None:
    """Parse a label such as `kg m-2 s-1` or `mm/3h` into a `Unit`, or return None if it is none."""
    label = _WHOLE.get(label, label)
    if len(label) > _LONGEST_LABEL:
        return None
    if _LOGARITHMIC.fullmatch(label):
        return Unit(Fraction(1), frozenset({(label, 1)}))
    text, shifted, origin = map(str.strip, label.translate(_SUPERSCRIPTS).partition("@"))
    try:
        unit, rest = _parse_product(text)
        if rest or not unit.scale or (shifted and not _NUMBER.fullmatch(origin)):
            return None
        return Unit(unit.scale, unit.powers, unit.offset + unit.scale * Fraction(origin or 0))
    except (ValueError, ZeroDivisionError):
        return None


def _parse_product(text: str) -> tuple[Unit, str]:
    """Parse the product of units at the start of the text, and return it with the rest."""
    unit, text = _parse_factor(text)
    while text.strip()[:1] not in ("", ")"):
        operator = _OPERATOR.match(text)
        assert operator
        other, text = _parse_factor(text[operator.end() :])
        unit = unit.times(other, -1 if operator[1] else 1)
    return unit, text.strip()


def _parse_factor(text: str) -> tuple[Unit, str]:
    if text.startswith("("):
        unit, text = _parse_product(text[1:].strip())
        if not text.startswith(")"):
            raise ValueError(text)
        text = text[1:]
    elif number := _NUMBER.match(text):
        unit, text = Unit(Fraction(number[0])), text[number.end() :]
        # `mm/3h` is millimetres in three hours.
        if _NAME.match(text):
            named, text = _parse_factor(text)
            return unit.times(named), text
    elif name := _NAME.match(text):
        unit, text = _look_up_name(name[0]), text[name.end() :]
    else:
        raise ValueError(text)
    if power := _POWER.match(text):
        return _ONE.times(unit, int(power[1])), text[power.end() :]
    return unit, text


def _look_up_name(name: str) -> Unit:
    for form, definition in _DEFINED.items():
        if re.fullmatch(form, name):
            return _parse_product(definition)[0]
    name = next((known for form, known in _NAMES.items() if re.fullmatch(form, name)), name)
    registry = _load_registry()
    # Case matters in symbols, such as mm and Mm, but not in words.
    for spelling in (name, name.lower()) if len(name) > 3 or name.lower() == "day" else (name,):
        # To pint, MM is a megamolar.
        if any(unit != "molar" for _, unit, _ in registry.parse_unit_name(spelling)):
            try:
                zero, one = (registry.Quantity(x, spelling).to_base_units() for x in (0, 1))
            except (TypeError, AttributeError) as error:  # a prefix on °C, or a logarithm
                raise ValueError(name) from error
            powers = frozenset(one.dimensionality.items())
            return Unit(Fraction(one.m - zero.m), powers, Fraction(zero.m))
    raise ValueError(name)


@cache
def _load_registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
