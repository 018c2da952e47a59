"""The `Piece`, which is what every input becomes once its meaning is known."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import STANDARD, convert_calendar
from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.interpret.units import convert_units, rescale
from bestmember.readers.interpret.window_spec import WindowSpec
from bestmember.util.text import format_label


@dataclass(frozen=True)
class Piece:
    """A labelled array of values from one file, which will fill part of one archive variable.

    Attributes
    ----------
    role
        The archive variable: "forecast", "observed" or "best_guess".
    source, name
        The file, and the variable or column in it, for messages.
    values
        The values as the file has them, perhaps still on disk. `read` gives them cleaned.
    labels
        The labels along each dimension of `values`. A dimension that `values` lacks may have labels
        too, and the values then hold for each of them. A time series of observations has `valid` in
        place of `init` and `lead`.
    units, to_units
        The unit of `values`, and the one to which `read` converts them.
    places
        Latitude, longitude and elevation, as far as they are known.
    missing, trace
        The codes, such as -999, that `read` turns into NaN, and those that it turns into 0.
    valid_range
        The least and the greatest value that the file allows. `read` turns any other into NaN.
    scale
        The factor by which `read` multiplies the values, to bring them to `units`.
    place_names
        If the values are of one place, its names, each under the column or attribute that gives it.
    time_units
        The unit of the leads, or None for hours.
    calendar
        The calendar in which the times are encoded.
    dates_only
        Whether the file gave days with no time of day.
    quantity
        What the values measure.
    window
        The time that each value covers, or None for an instant.
    tags
        Labels of the whole file, such as its forecast model. Each becomes a dimension if files
        differ in it.
    has_twins
        Whether the members are labelled like `1 negative`, in case another member is numbered 1.
    """

    role: str
    source: str
    name: str
    values: xr.Variable
    labels: Mapping[str, np.ndarray]
    units: str | None = None
    places: Mapping[str, xr.Variable] = field(default_factory=dict)
    missing: tuple[float, ...] = ()
    to_units: str | None = None
    time_units: str | None = None
    calendar: str = STANDARD
    dates_only: bool = False
    quantity: Quantity = field(default_factory=Quantity)
    window: WindowSpec | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    has_twins: bool = False
    trace: tuple[float, ...] = ()
    valid_range: tuple[float, float] | None = None
    scale: float = 1.0
    place_names: Mapping[str, str] = field(default_factory=dict)

    def with_labels(self, **labels: Any) -> "Piece":
        """Return a copy with the labels of some dimensions set. A string counts as one label."""
        new = {k: np.array([v], object) if isinstance(v, str) else v for k, v in labels.items()}
        return replace(self, labels={**self.labels, **new})

    def slice_at(self, dim: str, position: int) -> "Piece":
        """Return the slice at one position along a dimension, without that dimension."""
        return replace(
            self,
            values=self.values.isel({dim: position}, missing_dims="ignore"),
            labels={other: labels for other, labels in self.labels.items() if other != dim},
        )

    def select(self, dim: str, positions: np.ndarray) -> "Piece":
        """Return the part at some positions along a dimension, keeping that dimension."""
        chosen = {dim: positions}
        return replace(
            self,
            values=self.values.isel(chosen, missing_dims="ignore"),
            labels={**self.labels, dim: self.labels[dim][positions]},
            places={k: v.isel(chosen, missing_dims="ignore") for k, v in self.places.items()},
        )

    def format_cell_labels(self, labels: Mapping[str, Any]) -> str:
        """Format the labels of one value for a message, as in `init 2024-01-31 00:00, lead 24`."""
        true = {dim: convert_calendar(np.array(x), self.calendar)[()] for dim, x in labels.items()}
        return ", ".join(f"{dim} {format_label(label)}" for dim, label in true.items())

    @property
    def dtype(self) -> np.dtype:
        """The type that `read` returns: float32 if the values have it, and otherwise float64."""
        return np.dtype("float32" if self.values.dtype == "float32" else "float64")

    def read_raw(self, where: Mapping[str, Any]) -> np.ndarray:
        """Read values as floats, but otherwise as the file has them.

        `where` selects positions by dimension, as for `isel`. The axes keep the order of `values`.
        Raises `InputError` if the file is damaged.
        """
        try:
            values = self.values.isel(where, missing_dims="ignore").to_numpy()
        except (OSError, RuntimeError) as error:
            raise InputError(f"{self.source} is damaged or cut short: {error}.") from error
        return values.astype(self.dtype, copy=False)

    def read(self, where: Mapping[str, Any]) -> np.ndarray:
        """Read the values at the positions `where`, as for `isel`, cleaned and in the wanted unit.

        Codes for a missing value and invalid values become NaN, and codes for a trace become 0.
        """
        return self.decode(self.read_raw(where))

    def decode(self, values: np.ndarray) -> np.ndarray:
        """Replace the codes in raw values, blank invalid ones, and apply the factor and unit."""
        for codes, meaning in ((self.missing, np.nan), (self.trace, 0)):
            for code in codes:
                values = np.where(is_code(values, code), meaning, values)
        if self.valid_range:
            values = np.where(is_outside(values, self.valid_range), np.nan, values)
        if self.scale != 1:
            values = rescale(values, self.scale)
        if self.units and self.to_units:
            values = convert_units(values, self.units, self.to_units)
        return values


def is_outside(values: np.ndarray, ends: tuple[float, float]) -> np.ndarray:
    """Mark the values that lie outside a range. NaN does not."""
    return (values < ends[0]) | (values > ends[1])


def is_code(values: np.ndarray, code: float) -> np.ndarray:
    """Mark the values that equal a missing-value code, to the precision of float32."""
    if not math.isfinite(code):
        return values == code
    low, high = np.array([code]) + np.array([-1e-7, 1e-7]) * abs(code)
    return (values >= low) & (values <= high)


def agree(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Mark where two arrays are equal to the precision of float32, or either of them is NaN."""
    return np.isclose(first, second, rtol=2e-7, atol=0) | np.isnan(first) | np.isnan(second)
