"""Units as people write them, and conversions that keep round values round."""

import re
from functools import cache

import cf_units
import numpy as np

from bestmember.errors import InputError

# UDUNITS would take C for coulombs, F for farads, mb for millibarns and ms-1 for kilohertz.
_SPELLINGS = {
    r"(deg(rees?)?|[°º])?(c|celsius|centigrade)|℃": "degC",
    r"(deg(rees?)?|[°º])?(f|fahrenheit)|℉": "degF",
    r"(deg(rees?)?|[°º])?(k|kelvins?)": "K",
    r"mb|hpa": "hPa",
    r"ms-1|mps": "m s-1",
    r"kts|kn": "knots",
    r"kmh|kph": "km h-1",
    r"mph": "mile h-1",
    r"h|hrs?|hours?": "hours",
    r"mins": "minutes",
    r"unitless|dimensionless": "1",
}
# A kilogram of water on a square metre stands a millimetre deep.
_WATER = cf_units.Unit("1000 kg m-3")


def tidy_units(label: object) -> str | None:
    """A label in the spelling that UDUNITS reads rightly, or None where it says nothing."""
    text = "" if label is None else str(label).strip()
    squashed = re.sub(r"[\s_]+", "", text.lower())
    if squashed in ("", "-", "none", "unknown", "n/a"):
        return None
    if re.fullmatch(r"m\s+s-1", text):
        return "m s-1"
    return next((unit for form, unit in _SPELLINGS.items() if re.fullmatch(form, squashed)), text)


@cache
def _parsed(label: str) -> cf_units.Unit | None:
    try:
        with cf_units.suppress_errors():
            return cf_units.Unit(label)
    except ValueError:
        return None


def is_unit(label: str) -> bool:
    return _parsed(label) is not None


def _pair(source: str, target: str) -> tuple[cf_units.Unit, cf_units.Unit] | None:
    have, want = _parsed(source), _parsed(target)
    if have is None or want is None or not (have.is_udunits() and want.is_udunits()):
        return None
    if have.is_convertible(want):
        return have, want
    for depth, mass in (("m", "kg m-2"), ("m s-1", "kg m-2 s-1")):
        if have.is_convertible(depth) and want.is_convertible(mass):
            return have * _WATER, want
        if have.is_convertible(mass) and want.is_convertible(depth):
            return have / _WATER, want
    return None


def convertible(source: str, target: str) -> bool:
    return source == target or _pair(source, target) is not None


def convert_units(values: np.ndarray, source: str, target: str) -> np.ndarray:
    """Convert floats, keeping their type.

    In float32, 275.15 K is 275.149994 K, which would land just below the bin edge at 2 °C. So a
    result that the input's precision cannot tell from a shorter decimal becomes that decimal.
    """
    if source == target:
        return values
    pair = _pair(source, target)
    if pair is None:
        raise InputError(
            f"Values in {source!r} cannot be converted to {target!r}. "
            "If a label is wrong, give the right one with --units or --obs-units."
        )
    have, want = pair
    offset, one = have.convert(np.array([0.0, 1.0]), want)
    exact = have.convert(values.astype(float), want)
    with np.errstate(all="ignore"):
        slack = np.abs(np.spacing(values) * (one - offset)).astype(float) / 2
        slack += 8 * np.spacing(np.abs(exact) + abs(offset))
        power = 10.0 ** np.clip(np.floor(-np.log10(2 * slack)), 0, 22)
        short = np.rint(exact * power) / power
        return np.where(np.abs(short - exact) <= slack, short, exact).astype(values.dtype)


def in_hours(leads: np.ndarray, units: str) -> np.ndarray:
    """Leads as hours, to the nearest second."""
    label = (tidy_units(units) or units).lower()
    if re.match(r"month|year|season|yr", label):
        raise InputError(
            f"Leads in {units} have no fixed length. Give them in days, or as valid times."
        )
    if not convertible(label, "hours") or not _parsed(label).is_time():  # type: ignore[union-attr]
        raise InputError(
            f"The leads' unit {units!r} is not a unit of time. Give one with --lead-units."
        )
    return np.rint(convert_units(np.asarray(leads, dtype=float), label, "seconds")) / 3600
