"""The facts about the forecasts that help to find their observations in other files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bestmember.archive.layout import CORE_DIMS
from bestmember.archive.quantities import Quantity
from bestmember.readers.interpret.piece import Piece


@dataclass(frozen=True)
class ForecastContext:
    """What was forecast and where, for choosing among the contents of a file of observations.

    Attributes
    ----------
    name
        The name of the forecasts' variable or column.
    quantity, units
        The forecasts' quantity and unit.
    stations
        The labels of the forecasts' stations, if there are any.
    dims
        The forecasts' dimensions other than `init`, `member` and `lead`.
    """

    name: str
    quantity: Quantity
    units: str | None
    stations: Sequence[str]
    dims: Sequence[str]

    def find_matches(self, quantities: Mapping[str, Quantity]) -> list[str]:
        """List the candidate names that equal the forecasts' name, or else share their quantity.

        `quantities` gives the quantity of each candidate, by name.
        """
        same = [name for name, other in quantities.items() if other.matches(self.quantity)]
        own = [name for name in quantities if name.casefold() == self.name.casefold()]
        return own or same


def summarise_forecasts(pieces: Sequence[Piece]) -> ForecastContext:
    """Gather what was forecast and where, so that the right observations can be picked out.

    The stations come from all the pieces of forecasts. The name, quantity, unit and further
    dimensions come from the first. The result holds no times or leads.
    """
    forecasts = [piece for piece in pieces if piece.role == "forecast"]
    stations = dict.fromkeys(s for piece in forecasts for s in piece.labels.get("location", ()))
    first = forecasts[0]
    dims = [dim for dim in first.labels if dim not in CORE_DIMS]
    return ForecastContext(first.name, first.quantity, first.units, list(stations), dims)


def list_standard_names(attrs: Mapping[Any, Any]) -> list[str]:
    """List the CF standard name and the GRIB short name in a variable's attributes, if present."""
    return [str(attrs[key]) for key in ("standard_name", "GRIB_shortName") if key in attrs]
