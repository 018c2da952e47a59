"""Normalising units as people write them, and converting values so that round ones stay round."""

import re

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.interpret.udunits import Unit, parse_unit

# Everyday spellings, and what forecasters mean by them. As strict symbols, C would be coulombs, F
# farads, mb millibarns and ms-1 kilohertz.
_SPELLINGS = {
    r"(deg(rees?)?|[°º])?(c|celsius|centigrade)|℃": "degC",
    r"(deg(rees?)?|[°º])?(f|fahrenheit)|℉": "degF",
    r"(deg(rees?)?|[°º])?(k|kelvins?)": "K",
    r"mb|hpa": "hPa",
    r"ms-1|mps": "m s-1",
    r"kts|kn": "knots",
    r"cubicf(ee|oo)t(per|/)sec(ond)?": "ft3 s-1",
    r"cubicmet(er|re)s?(per|/)sec(ond)?|m3s": "m3 s-1",
    r"kmh|kph": "km h-1",
    r"mph|mp/h": "mile h-1",
    r"in\.?|ins|inch(es)?": "inch",
    r"h|hrs?|hours?": "hours",
    r"mins": "minutes",
    r"unitless|dimensionless": "1",
}
# Here case and spaces matter. A geopotential metre is a height, while CF's `gp m` is an energy.
_AS_WRITTEN = {"MM": "mm", "CM": "cm", "FT": "ft", "gpm": "m", "GPM": "m", "gpdam": "dam"}
# A kilogram of water on a square metre stands a millimetre deep.
_WATER = "1000 kg m-3"
_AT_ONCE, _POWERS = 8192, 10.0 ** np.arange(23)
# Pairs of units that forecasters treat as interchangeable, and the factor from the first to the
# second.
_EQUIVALENTS = (
    ("m", "kg m-2", _WATER),
    ("m s-1", "kg m-2 s-1", _WATER),
    ("m", "m2 s-2", "geopotential"),
)


def normalize_units(label: object) -> str | None:
    """Rewrite a unit's label in CF's spelling, such as `degC` for `°C`.

    A label that is empty or says "unknown" gives None. One that is not recognised comes back as it
    is.
    """
    text = "" if label is None else str(label).strip()
    squashed = re.sub(r"[\s_]+", "", text.lower())
    if squashed in ("", "-", "none", "unknown", "n/a"):
        return None
    if depth := re.fullmatch(r"(?i)(\w+) (of )?(water( equivalent)?|w\.?e\.?|rain)", text):
        return normalize_units(depth[1])
    if part := re.fullmatch(
        r"(?i)(tenths?|1/10|0[.,]1|hundredths?|0[.,]01) (?:of )?(?:an? )?(.+)", text
    ):
        factor = "0.01" if re.match("(?i)h|0.01", text) else "0.1"
        return f"{factor} {normalize_units(part[2])}"
    if text in _AS_WRITTEN:
        return _AS_WRITTEN[text]
    if re.fullmatch(r"m\s+s-1", text):
        return "m s-1"
    return next((unit for form, unit in _SPELLINGS.items() if re.fullmatch(form, squashed)), text)


def is_unit(label: str) -> bool:
    """Tell whether a label, as `normalize_units` returns it, is a known unit."""
    # Everyday labels are spared the half second that pint takes to start.
    return label in _SPELLINGS.values() or parse_unit(label) is not None


def _parse_compatible(source: str, target: str) -> tuple[Unit, Unit] | None:
    """Parse two labels into units of the same dimensions, or return None if that cannot be done.

    A depth of water counts as a mass per area, and a height as a geopotential.
    """
    have, want = parse_unit(source), parse_unit(target)
    if have is None or want is None:
        return None
    if have.powers == want.powers:
        return have, want
    for one, other, ratio in _EQUIVALENTS:
        for kinds, way in (((one, other), "*"), ((other, one), "/")):
            if _have_same_dimensions(source, kinds[0]) and _have_same_dimensions(target, kinds[1]):
                return _parse_compatible(f"({source}){way}({ratio})", target)
    return None


def _have_same_dimensions(first: str, second: str) -> bool:
    one, other = parse_unit(first), parse_unit(second)
    return one is not None and other is not None and one.powers == other.powers


def is_convertible(source: str, target: str) -> bool:
    """Tell whether values in the unit `source` can be converted to the unit `target`."""
    return source == target or _parse_compatible(source, target) is not None


def convert_units(values: np.ndarray, source: str, target: str) -> np.ndarray:
    """Convert an array of floats to another unit, so that round values stay round.

    In float32, 275.15 K is 275.149994 K, which would land just below a bin edge at 2 °C. A result
    that the input's precision cannot tell from a shorter decimal therefore becomes that decimal.

    Parameters
    ----------
    values
        The values, of any shape. The result has the same shape and type.
    source, target
        The two units, in CF's spelling.

    Raises
    ------
    InputError
        If one unit cannot be converted to the other.
    """
    if source == target:
        return values
    pair = _parse_compatible(source, target)
    if pair is None:
        raise InputError(
            f"Values in {source!r} cannot be converted to {target!r}. "
            "If a label is wrong, give the right one with --units or --obs-units."
        )
    have, want = pair
    return rescale(
        values, float(have.scale / want.scale), float((have.offset - want.offset) / want.scale)
    )


def rescale(values: np.ndarray, scale: float, offset: float = 0.0) -> np.ndarray:
    """Compute `scale * values + offset` in the values' own type, so that round ones stay round."""
    given, result = np.ravel(values), np.empty(values.size, values.dtype)
    # Batches are small, so that the many steps of the rounding stay in the processor's cache.
    for at in range(0, values.size, _AT_ONCE):
        result[at : at + _AT_ONCE] = _scale_and_round(given[at : at + _AT_ONCE], scale, offset)
    return result.reshape(values.shape)


def _scale_and_round(values: np.ndarray, scale: float, offset: float) -> np.ndarray:
    with np.errstate(all="ignore"):
        exact = scale * values.astype(float) + offset
        slack = np.abs(np.spacing(values) * np.float64(scale)).astype(float) / 2
        slack += 8 * np.spacing(np.abs(exact) + abs(offset))
        power = _POWERS.take((-np.log10(2 * slack)).astype(np.intp), mode="clip")
        short = np.rint(exact * power) / power
        return np.where(np.abs(short - exact) <= slack, short, exact).astype(values.dtype)
