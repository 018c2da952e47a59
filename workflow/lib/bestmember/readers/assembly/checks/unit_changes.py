"""Checking whether the observations would match the forecasts better in another unit."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from bestmember.archive.quantities import Quantity
from bestmember.readers.assembly.checks.pairs import FEWEST_CASES, Pairs, correlate, rank_rows
from bestmember.readers.assembly.common_units import describe_means
from bestmember.readers.interpret.units import convert_units

_TEMPERATURES = ("degC", "degF", "K")
# Units that are mistaken for each other, by the kinds of quantity that use them. Those that differ
# by a power of ten need no entry.
_CONFUSED = {
    ("windspeed", "gust", "eastwardwind", "northwardwind"): (
        "m s-1",
        "km h-1",
        "knots",
        "mile h-1",
    ),
    ("precipitation", "snowfall", "snowdepth"): ("mm", "inch"),
    ("waterlevel", "waveheight"): ("m", "ft"),
    ("discharge",): ("m3 s-1", "ft3 s-1"),
    ("pressure", "sealevelpressure"): ("hPa", "inHg"),
}


def describe_unit_change(pairs: Pairs, quantity: Quantity, units: str | None) -> str | None:
    """Describe the change of unit or power of ten that would make the sizes match, if any.

    Real forecasts are biased, sometimes by a factor of two. So the smaller a factor is, the more
    closely it must explain the difference, and the better the two sides must correlate.

    Parameters
    ----------
    pairs
        A sample of the archive.
    quantity, units
        What the archive's values are of, and their unit. Where known, they limit what is tried.
    """
    paired = np.isfinite(pairs.forecast + pairs.observed)
    if paired.sum() < FEWEST_CASES:
        return None
    members, observed = np.moveaxis(pairs.members, 2, -1)[paired], pairs.observed[paired]
    members = members[np.isfinite(members)]
    if not (members.std() and observed.std()):
        return None
    correlation = correlate(rank_rows(pairs.forecast), rank_rows(pairs.observed), paired)
    if _may_be_temperature(quantity, units) and (pair := _find_scales(members, observed, units)):
        return _describe_units(members, observed, *pair)
    ratio = np.abs(members).mean() / np.abs(observed).mean()
    # A factor changes the spread as it changes the size, and an offset does not.
    if abs(math.log(members.std() / observed.std() / ratio)) > abs(math.log(ratio)) / 2:
        return None
    nonzero = min(np.count_nonzero(observed), np.count_nonzero(pairs.forecast[paired]))
    found = []
    for factor, pair in _list_factors(ratio, quantity, units):
        size, miss = abs(math.log(factor)), abs(math.log(ratio / factor))
        if size > math.log(8):
            fits = miss < math.log(2.2) and (correlation > 0.5 or nonzero >= 50)
        else:
            fits = miss < size / 5 and correlation > (0.5 if size > math.log(3) else 0.8)
        if fits:
            found.append((miss, factor, pair))
    if not found:
        return None
    _, factor, pair = min(found, key=lambda each: each[0])
    if pair:
        return _describe_units(members, observed, *pair)
    return (
        f"{describe_means(members, observed)}, and they would match if the observations were "
        f"multiplied by {factor:g}. Check the unit of each. To multiply the observations, give "
        f"--obs-scale {factor:g}; or if the forecasts are at fault, --scale {1 / factor:g}."
    )


def _may_be_temperature(quantity: Quantity, units: str | None) -> bool:
    return units in _TEMPERATURES or (units is None and not _is_known(quantity))


def _is_known(quantity: Quantity) -> bool:
    return any(quantity.kind in kinds for kinds in _CONFUSED)


def _find_scales(
    members: np.ndarray, observed: np.ndarray, units: str | None
) -> tuple[str, str] | None:
    """Find the temperature scales of the forecasts and the observations, if they seem to differ."""
    gap, spread = abs(members.mean() - observed.mean()), max(members.std(), observed.std())
    for ours, theirs in _list_pairs(_TEMPERATURES, units) if gap > max(10, spread) else ():
        converted = convert_units(observed, theirs, ours)
        plausible = -60 < convert_units(members.mean(keepdims=True), ours, "degC")[0] < 50
        alike = 0.7 < members.std() / converted.std() < 1 / 0.7
        if plausible and alike and abs(members.mean() - converted.mean()) < min(gap / 4, 10):
            return ours, theirs
    return None


def _list_pairs(family: tuple[str, ...], units: str | None) -> list[tuple[str, str]]:
    """List the possible units of the forecasts and the observations, one of which is `units`."""
    pairs = [pair for pair in itertools.permutations(family, 2) if units in (None, *pair)]
    return sorted(pairs, key=lambda pair: pair[0] != units)


def _list_factors(
    ratio: float, quantity: Quantity, units: str | None
) -> Iterator[tuple[float, tuple[str, str] | None]]:
    """Yield the factors on the observations to try, each with the two units that would cause it."""
    if power := round(math.log10(ratio)):
        yield 10.0**power, None
    if abs(math.log(ratio)) < math.log(1.4):  # This spares most inputs the start-up of pint.
        return
    for kinds, family in _CONFUSED.items():
        if quantity.kind is None or quantity.kind in kinds:
            for ours, theirs in _list_pairs(family, units):
                factor = float(convert_units(np.ones(1), theirs, ours)[0])
                if abs(math.log(factor)) > math.log(1.5):
                    yield factor, (ours, theirs)


def _describe_units(members: np.ndarray, observed: np.ndarray, ours: str, theirs: str) -> str:
    flags = " ".join(
        f"{flag} '{unit}'" if " " in unit else f"{flag} {unit}"
        for flag, unit in (("--units", ours), ("--obs-units", theirs))
    )
    return (
        f"{describe_means(members, observed)}, and they would match if the forecasts were in "
        f"{ours} and the observations in {theirs}. If that is so, give {flags}."
    )
