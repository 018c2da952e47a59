"""What was forecast, and where: all that the observations' readers know of the forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bestmember.readers.meaning.labelled_piece import Piece


@dataclass(frozen=True)
class Subject:
    name: str
    aliases: Sequence[str]
    units: str | None
    stations: Sequence[str]


def subject_of(pieces: Sequence[Piece]) -> Subject:
    forecasts = [piece for piece in pieces if piece.role == "forecast"]
    stations = dict.fromkeys(s for piece in forecasts for s in piece.labels.get("location", ()))
    first = forecasts[0]
    return Subject(first.name, other_names(first.values.attrs), first.units, list(stations))


def other_names(attrs: Mapping[Any, Any]) -> list[str]:
    """What CF and GRIB call a variable with these attributes."""
    return [attrs[key] for key in ("standard_name", "GRIB_shortName") if key in attrs]
