"""What was forecast, and where: all that the observations' readers know of the forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bestmember.archive.layout import CORE_DIMS
from bestmember.archive.quantities import Quantity
from bestmember.readers.interpret.labelled_piece import Piece


@dataclass(frozen=True)
class ForecastContext:
    name: str
    quantity: Quantity
    units: str | None
    stations: Sequence[str]
    dims: Sequence[str]

    def alike(self, quantities: Mapping[str, Quantity]) -> list[str]:
        """The names that are the forecasts' own, or else those of the same quantity."""
        same = [name for name, other in quantities.items() if other.matches(self.quantity)]
        own = [name for name in quantities if name.casefold() == self.name.casefold()]
        return own or same


def subject_of(pieces: Sequence[Piece]) -> ForecastContext:
    forecasts = [piece for piece in pieces if piece.role == "forecast"]
    stations = dict.fromkeys(s for piece in forecasts for s in piece.labels.get("location", ()))
    first = forecasts[0]
    dims = [dim for dim in first.labels if dim not in CORE_DIMS]
    return ForecastContext(first.name, first.quantity, first.units, list(stations), dims)


def other_names(attrs: Mapping[Any, Any]) -> list[str]:
    """What CF and GRIB call a variable with these attributes."""
    return [str(attrs[key]) for key in ("standard_name", "GRIB_shortName") if key in attrs]
