"""What every input becomes once it is understood: values with a role, labels and a unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.calendars import STANDARD, convert_calendar
from bestmember.archive.quantities import Quantity
from bestmember.errors import InputError
from bestmember.readers.interpret.units import convert_units
from bestmember.readers.interpret.window import Window
from bestmember.util.text import format_label


@dataclass(frozen=True)
class Piece:
    """A labelled box of values, which may still be on disk.

    `labels` covers every dimension of `values`, and holds one label for each dimension on which
    the file has only a scalar. Observations on a time axis of their own have `valid` in place of
    `init` and `lead`. Times are counted in the `calendar`, and leads in hours unless `time_units`
    says otherwise. `tags`, such as the model's name, become labels if files differ in them.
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
    window: Window | None = None
    tags: Mapping[str, str] = field(default_factory=dict)

    def labelled(self, **labels: Any) -> "Piece":
        """With these labels. Text is a single label."""
        new = {k: np.array([v], object) if isinstance(v, str) else v for k, v in labels.items()}
        return replace(self, labels={**self.labels, **new})

    def at(self, dim: str, position: int) -> "Piece":
        """One slice, without the dimension."""
        return replace(
            self,
            values=self.values.isel({dim: position}, missing_dims="ignore"),
            labels={other: labels for other, labels in self.labels.items() if other != dim},
        )

    def select(self, dim: str, positions: np.ndarray) -> "Piece":
        chosen = {dim: positions}
        return replace(
            self,
            values=self.values.isel(chosen, missing_dims="ignore"),
            labels={**self.labels, dim: self.labels[dim][positions]},
            places={k: v.isel(chosen, missing_dims="ignore") for k, v in self.places.items()},
        )

    def place_of(self, labels: Mapping[str, Any]) -> str:
        """One value's labels, for a message."""
        true = {dim: convert_calendar(np.array(x), self.calendar)[()] for dim, x in labels.items()}
        return ", ".join(f"{dim} {format_label(label)}" for dim, label in true.items())

    @property
    def dtype(self) -> np.dtype:
        return np.dtype("float32" if self.values.dtype == "float32" else "float64")

    def read(self, where: Mapping[str, Any]) -> np.ndarray:
        """Floats in the file's order, with missing codes blanked and units converted."""
        try:
            values = self.values.isel(where, missing_dims="ignore").to_numpy()
        except (OSError, RuntimeError) as error:
            raise InputError(f"{self.source} is damaged or cut short: {error}.") from error
        values = values.astype(self.dtype, copy=False)
        for code in self.missing:
            values = np.where(is_code(values, code), np.nan, values)
        if self.units and self.to_units:
            values = convert_units(values, self.units, self.to_units)
        return values


def is_code(values: np.ndarray, code: float) -> np.ndarray:
    """Where values equal a code, even one that has passed through float32."""
    if not math.isfinite(code):
        return values == code
    low, high = np.array([code]) + np.array([-1e-7, 1e-7]) * abs(code)
    return (values >= low) & (values <= high)


def agree(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Where two reports of one value can both be right, to float32's precision."""
    return np.isclose(first, second, rtol=2e-7, atol=0) | np.isnan(first) | np.isnan(second)
