"""Converting all values to one unit, and checking by their size that the units are right."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bestmember.archive.scales import (
    describe_scale_mismatch,
    differ_as_kelvin_and_celsius,
    mixes_kelvin_and_celsius,
)
from bestmember.errors import InputError
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.interpret.units import convert_units, is_convertible, normalize_units
from bestmember.readers.read_log import ReadLog


@dataclass(frozen=True)
class CommonUnits:
    """The unit in which the input is taken to be, and the one to which it is converted.

    Attributes
    ----------
    known
        The first unit that any piece states. Pieces that state none are taken to be in it.
    wanted
        The archive's unit: the one that the user asked for, or else `known`.
    """

    known: str | None
    wanted: str | None

    @classmethod
    def choose(cls, pieces: Sequence[Piece], to_units: str | None) -> "CommonUnits":
        """Choose the units from the pieces' labels and the user's `to_units`.

        Raises `InputError` if a conversion is asked for but no piece states a unit.
        """
        known = next((piece.units for piece in pieces if piece.units), None)
        wanted = normalize_units(to_units) or known
        if wanted and not known:
            raise InputError("The input has no units to convert from. Give them with --units.")
        return cls(known, wanted)

    def convert(
        self, alike: Sequence[Piece], sample: np.ndarray, log: ReadLog
    ) -> tuple[list[Piece], np.ndarray]:
        """Set pieces that share one unit to convert to `wanted` when they are read.

        Returns those pieces, and their `sample` of values converted to `known`. Samples are
        compared in that unit, because a wrong assumption about an unlabelled piece shows most
        plainly there.
        """
        if not (self.known and self.wanted):
            return list(alike), sample
        label = _settle_source_units(alike[0], self.known, self.wanted, log)
        pieces = [replace(piece, units=label, to_units=self.wanted) for piece in alike]
        return pieces, convert_units(sample, label, self.known)


def _suggest_remedy(piece: Piece, label: str, units: str) -> str:
    """Suggest what to do about a unit that cannot be converted, such as a total against a rate."""
    if piece.role == "observed" and is_convertible(f"({label})/s", units):
        own = f"{label}/24h"
    elif piece.role == "observed" and is_convertible(f"({label}) s", units):
        own = f"({label}) 24h"
    else:
        return "If a label is wrong, give the right one with --units or --obs-units."
    return (
        "One is a total and the other a rate. Put the hours that each observation covers in its "
        f"unit, as in --obs-units '{own}'."
    )


def _settle_source_units(piece: Piece, known: str, units: str, log: ReadLog) -> str:
    if piece.units is None and known != "1":
        log.guess(f"`{piece.role}` has no unit, and was taken to be in {known} like the rest.")
    label = piece.units or known
    if not is_convertible(label, units):
        raise InputError(
            f"`{piece.name}` in {piece.source} is in {label}, which cannot be converted to "
            f"{units}. {_suggest_remedy(piece, label, units)}"
        )
    if label != units:
        log.note(f"`{piece.role}` was converted from {label} to {units}.")
    return label


def _may_be_temperature(units: str | None) -> bool:
    return units is None or is_convertible(units, "K")


def compare_scales(
    samples: dict[str, np.ndarray], units: str | None, log: ReadLog, *, refuse: bool = True
) -> None:
    """Warn if the size of the values suggests that the forecasts and the rest differ in unit.

    `samples` holds some values of each role, which are supposed to be in `units`. Kelvin against
    Celsius raises `InputError`, unless `refuse` is false.
    """
    samples = {role: sample for role, sample in samples.items() if sample.size}
    for role, sample in samples.items():
        if mixes_kelvin_and_celsius(sample) and _may_be_temperature(units):
            log.warn(f"`{role}` seems to mix Kelvin and Celsius. Put it all in one unit.")
    forecast = samples.pop("forecast", np.empty(0))
    for role, sample in samples.items() if forecast.size else ():
        ours, theirs = np.mean(forecast), np.mean(sample)
        typical = describe_means(forecast, sample, role)
        if refuse and differ_as_kelvin_and_celsius(forecast, sample) and _may_be_temperature(units):
            first, second = ("K", "degC") if ours > theirs else ("degC", "K")
            flags = f"Give --units {first} --obs-units {second}."
            raise InputError(
                f"{typical}: one seems to be in Kelvin and the other in Celsius. "
                + (flags if role == "observed" else "Label each with its units.")
            )
        # `check_pairing` can say more about the observations, once they are paired.
        if role != "observed" and (problem := describe_size_mismatch(forecast, sample, role)):
            log.warn(problem)


def describe_means(forecast: np.ndarray, sample: np.ndarray, role: str = "observed") -> str:
    """State the mean of the forecasts and that of another role, to open a message about units."""
    return f"The forecasts are typically {np.mean(forecast):.4g} and `{role}` {np.mean(sample):.4g}"


def describe_size_mismatch(forecast: np.ndarray, sample: np.ndarray, role: str) -> str | None:
    """Word a difference in size that no bias explains, or return None if there is none.

    `forecast` and `sample` are samples of the forecasts and of the variable `role`, such as
    "observed".
    """
    how = describe_scale_mismatch(forecast, sample)
    return how and (
        f"{describe_means(forecast, sample, role)}, "
        f"and {how}. If their units differ, give --units and --obs-units."
    )
