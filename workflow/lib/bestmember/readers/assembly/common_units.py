"""Bringing forecasts, best guess and observations to one unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.interpret.labelled_piece import Piece
from bestmember.readers.interpret.units import convert_units, convertible, tidy_units
from bestmember.readers.read_log import ReadLog


@dataclass(frozen=True)
class CommonUnits:
    """The first unit that any piece is `known` to have, and the one that is `wanted` of all."""

    known: str | None
    wanted: str | None

    @classmethod
    def of(cls, pieces: Sequence[Piece], to_units: str | None) -> "CommonUnits":
        known = next((piece.units for piece in pieces if piece.units), None)
        wanted = tidy_units(to_units) or known
        if wanted and not known:
            raise InputError("The input has no units to convert from. Give them with --units.")
        return cls(known, wanted)

    def converted(
        self, alike: Sequence[Piece], sample: np.ndarray, account: ReadLog
    ) -> tuple[list[Piece], np.ndarray]:
        """Pieces of one unit, set to convert as they are read, and their sample as `known`.

        In the unit that an unlabelled variable was taken to have, its mistake is plain.
        """
        if not (self.known and self.wanted):
            return list(alike), sample
        label = _source_units(alike[0], self.known, self.wanted, account)
        pieces = [replace(piece, units=label, to_units=self.wanted) for piece in alike]
        return pieces, convert_units(sample, label, self.known)


def _advice(piece: Piece, label: str, units: str) -> str:
    """A total and a mean rate are one thing, given the time that they cover."""
    if piece.role == "observed" and convertible(f"({label})/s", units):
        own = f"{label}/24h"
    elif piece.role == "observed" and convertible(f"({label}) s", units):
        own = f"({label}) 24h"
    else:
        return "If a label is wrong, give the right one with --units or --obs-units."
    return (
        "One is a total and the other a rate. Put the hours that each observation covers in its "
        f"unit, as in --obs-units '{own}'."
    )


def _source_units(piece: Piece, known: str, units: str, account: ReadLog) -> str:
    if piece.units is None and known != "1":
        account.guess(f"`{piece.role}` has no unit, and was taken to be in {known} like the rest.")
    label = piece.units or known
    if not convertible(label, units):
        raise InputError(
            f"`{piece.name}` in {piece.source} is in {label}, which cannot be converted to "
            f"{units}. {_advice(piece, label, units)}"
        )
    if label != units:
        account.note(f"`{piece.role}` was converted from {label} to {units}.")
    return label
