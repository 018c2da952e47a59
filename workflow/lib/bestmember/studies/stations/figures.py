"""Roulston and Smith's Figs. 9 to 13, for any number of stations or for a grid.

Each function takes the archive's `diagnosis`, which gives the leads and the units, and a `note`
that is printed under the title to say whose data these are. Curves are means over any replicates,
and bands show the standard error of one replicate.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.archive.areas import is_grid, place_dims, place_weights
from bestmember.archive.quantities import Quantity
from bestmember.plotting.curves import SCORE_LABELS, draw_band
from bestmember.plotting.style import COLOURS, GREY, INK, add_legend_below, escape_math, new_figure
from bestmember.studies.stations.tables import pool_scores
from bestmember.twin.panels import (
    SYSTEM_LABELS,
    draw_dressed_cases,
    draw_error_growth,
    draw_false_fraction,
)
from bestmember.util import averages

_MOST_STATIONS = 4
_WHOLE_GRID = "Mean over the grid"


def plot_false_fraction(diagnosis: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 9: the fraction of false best members against the length of the trajectory."""
    labels = Labels.from_diagnosis(diagnosis)
    title = f"Fig. 9. False best members, {diagnosis.ensemble_size} members"
    figure, (axes,) = new_figure(title, stand_in=note)
    of = " of one point" if is_grid(diagnosis) else ""
    stations = _first_stations(_average_grid(diagnosis), "false_fraction")
    for colour, (name, station) in enumerate(stations):
        line = {"color": f"C{colour}", "label": f"{name or 'Fraction'}, ± 1 s.e.{of}"}
        draw_false_fraction(axes, labels.x, station, **line)
    axes.set(xlabel=f"Length of trajectory ({labels.x_units})", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


def plot_error_growth(diagnosis: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 10: the errors of the best guess and the best member, and the spread, by lead."""
    labels = Labels.from_diagnosis(diagnosis)
    stations = list(_first_stations(_average_grid(diagnosis), "best_member_error"))
    shape = (2, 2) if len(stations) == _MOST_STATIONS else (1, len(stations))
    title = "Fig. 10. Error and spread"
    figure, panels = new_figure(title, *shape, stand_in=note, sharex=True)
    for axes, (name, station) in zip(panels, stations, strict=False):
        draw_error_growth(axes, labels.x, station, marker=labels.marker)
        axes.set(title=name, ylabel=labels.add_units("Error or spread"))
        labels.label_leads(axes)
    add_legend_below(figure, columns=1 if len(stations) == 1 else 3)
    return figure


def plot_dressed_cases(
    cases: xr.Dataset, diagnosis: xr.Dataset, note: str, quantity: str
) -> Figure:
    """Draw Fig. 11: the two forecasts of `pick_cases`.

    `quantity` names the vertical axis. If it is empty, the archive's name for its values is used.
    """
    own_name = Quantity.from_attrs(cases["forecast"].attrs).name
    quantity = quantity or _shorten(own_name or "Forecast quantity")
    labels = Labels.from_diagnosis(diagnosis)
    place = f" at {_shorten(cases['location'].item())}" if "location" in cases.coords else ""
    if not place and {"latitude", "longitude"} <= set(cases.coords):
        place = f" at {cases['latitude'].item():g}°N, {cases['longitude'].item():g}°E"
    title = f"Fig. 11. A wide and a tight forecast{place}"
    figure, panels = new_figure(title, 2, 2, stand_in=note, sharex=True, sharey="row")
    names = {"xlabel": f"Lead ({labels.x_units})", "ylabel": labels.add_units(quantity)}
    shades = {f"All {cases.sizes['hybrid']} members": (0.0, 1.0), "Middle 90%": (0.05, 0.95)}
    draw_dressed_cases(panels, labels.x, cases, ("Large spread", "Small spread"), shades, **names)
    _draw_dynamical_range(panels[1], labels.x, cases.isel(init=0))
    add_legend_below(figure, columns=3)
    return figure


def _draw_dynamical_range(axes: Axes, x: np.ndarray, case: xr.Dataset) -> None:
    """Draw the extremes of the undressed members, and ring the verifications outside them."""
    low, high = case["forecast"].min("member"), case["forecast"].max("member")
    for edge in (low, high):
        axes.plot(x, edge, "--", color=INK, linewidth=0.7, label="Range of the dynamical ensemble")
    escaped = case["observed"].where((case["observed"] < low) | (case["observed"] > high))
    ring: dict[str, Any] = {"color": INK, "mfc": "white", "ms": 4, "mew": 0.8}
    axes.plot(x, escaped, "o", label="Verification outside that range", **ring)


def plot_skill(summary: xr.Dataset, diagnosis: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 12: the scores of the dressed best guess and the hybrid ensemble, by lead."""
    title = "Fig. 12. Skill of the dressed best guess and the hybrid ensemble"
    figure = _plot_scores(summary, Labels.from_diagnosis(diagnosis), title, note, SYSTEM_LABELS)
    add_legend_below(figure)
    return figure


def plot_pitfall(summary: xr.Dataset, diagnosis: xr.Dataset, note: str, lead: float) -> Figure:
    """Draw Fig. 13: the skill that is lost if best members are found at `lead` (hours) alone.

    The paper draws the scores themselves. This draws each score less that of the hybrid ensemble of
    Fig. 12, because beside the growth of the scores the loss at one lead is hard to see.
    """
    labels = Labels.from_diagnosis(diagnosis)
    at = f"{lead / labels.divisor:g} {labels.x_units}"
    title = f"Fig. 13. Best members found at {at} alone: scores less those of the hybrid of Fig. 12"
    systems = {
        "best-guess": SYSTEM_LABELS["best-guess"],
        "pitfall": f"Hybrid ensemble, best members found at {at} alone",
    }
    scores = summary[["mean", "resampled"]]
    extra = scores - scores.sel(system="best-member", drop=True)
    error = extra["resampled"].reduce(averages.variance, "resample") ** 0.5
    differences = extra.assign(std_error=error, cases=summary["cases"])
    figure = _plot_scores(differences, labels, title, note, systems)
    for axes in figure.axes:
        label = "Hybrid ensemble, best members found on the whole trajectory"
        axes.axhline(0, color=COLOURS["best-member"], label=label)
        axes.axvline(lead / labels.divisor, color=GREY, linewidth=0.6, linestyle=":")
        axes.set_ylabel(f"Extra {axes.get_ylabel().lower()}")
    add_legend_below(figure, columns=1)
    return figure


def _plot_scores(
    summary: xr.Dataset, labels: "Labels", title: str, note: str, systems: Mapping[str, str]
) -> Figure:
    """Draw a row for each station and a column for each score. `systems` maps names to labels."""
    stations = list(_first_stations(summary[["mean", "std_error"]], "mean"))
    count = summary["mean"].isel(score=0, system=0, lead=0, replicate=0, missing_dims="ignore").size
    if is_grid(summary) or count > _MOST_STATIONS:
        pooled = _average_replicates(pool_scores(summary, "lead", "replicate"))
        if is_grid(summary):
            stations = [(_WHOLE_GRID, pooled)]
        else:
            stations = [(f"Mean of all {count}", pooled), *stations[: _MOST_STATIONS - 1]]
    height = 1.7 if len(stations) > 2 else None
    figure, panels = new_figure(title, len(stations), 2, stand_in=note, height=height, sharex=True)
    for row, (name, station) in zip(panels.reshape(-1, 2), stations, strict=True):
        for axes, score in zip(row, ("ignorance", "quadratic"), strict=True):
            for system, label in systems.items():
                one = station.sel(score=score, system=system)
                mean, error = one["mean"], one["std_error"]
                line = {"color": COLOURS[system], "label": f"{label}, ± 1 s.e."}
                draw_band(
                    axes, labels.x, mean, mean - error, mean + error, marker=labels.marker, **line
                )
            axes.set(title=name, ylabel=SCORE_LABELS[score])
            labels.label_leads(axes)
    return figure


@dataclass(frozen=True)
class Labels:
    """The lead axis and the units, which all figures of one archive share."""

    lead: xr.DataArray
    #: The units of the forecast quantity.
    units: str

    @classmethod
    def from_diagnosis(cls, diagnosis: xr.Dataset) -> Self:
        """Take the leads and the units from a result of `diagnose`."""
        return cls(diagnosis["lead"], diagnosis["spread"].units)

    @property
    def divisor(self) -> int:
        """What a lead is divided by for drawing: 24 if hours are shown as days, and otherwise 1."""
        in_hours = self.lead.attrs.get("units", "hours") == "hours"
        return 24 if in_hours and self.lead.max() > 72 else 1

    @property
    def x(self) -> np.ndarray:
        """The position of each lead on the horizontal axis."""
        return self.lead.to_numpy() / self.divisor

    @property
    def x_units(self) -> str:
        """The units of the horizontal axis, in words."""
        if self.divisor > 1:
            return "days"
        units = self.lead.attrs.get("units", "hours")
        return "time units" if units == "1" else escape_math(units)

    @property
    def marker(self) -> str:
        """Matplotlib's marker for curves: a dot if there are only a few leads, and else none."""
        return "o" if self.lead.size < 6 else ""

    def label_leads(self, axes: Axes) -> None:
        """Name the horizontal axis of a panel in the bottom row, and tick each of a few leads."""
        if axes.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            axes.set_xlabel(f"Lead ({self.x_units})")
        if self.marker:
            axes.set_xticks(self.x)

    def add_units(self, label: str) -> str:
        """Return an axis label with the forecast quantity's units in brackets, if it has any."""
        units = {"degC": "°C", "degF": "°F"}.get(self.units, escape_math(self.units))
        return label if units == "1" else f"{label} ({units})"


def _average_grid(diagnosis: xr.Dataset) -> xr.Dataset:
    """Turn a grid into one station, by area-weighted means. Return stations unchanged."""
    if not is_grid(diagnosis):
        return diagnosis
    dims, weights = place_dims(diagnosis), place_weights(diagnosis)
    tests = diagnosis[["false_fraction", "false_best_member"]]
    sizes = (diagnosis.drop_vars(list(tests)) ** 2).weighted(weights).mean(dims) ** 0.5
    return sizes.assign(tests.weighted(weights).mean(dims)).assign_coords(location=_WHOLE_GRID)


def _average_replicates(data: xr.Dataset) -> xr.Dataset:
    return data.mean("replicate") if "replicate" in data.dims else data


def _first_stations(data: xr.Dataset, variable: str) -> Iterator[tuple[str, xr.Dataset]]:
    """Yield the name and the data of the first few stations at which `variable` has any value."""
    data = _average_replicates(data)
    dims = [dim for dim in data[variable].dims if dim not in ("score", "system", "lead")]
    filled = data[variable].count([dim for dim in data[variable].dims if dim not in dims]) > 0
    one_named_station = not dims and "location" in data.coords and not data["location"].dims
    for index in np.argwhere(filled.data | ~filled.data.any())[:_MOST_STATIONS]:
        one = data.isel(dict(zip(dims, index, strict=True)))
        names = ["location"] if one_named_station else dims
        yield ", ".join(_shorten(one[name].item()) for name in names), one


def _shorten(label: object) -> str:
    """Return a station's label as one short line that Matplotlib draws literally."""
    text = " ".join(str(label).split())
    if text.startswith("_"):  # A legend would drop the label.
        text = f" {text[1:]}"
    return escape_math(text if len(text) <= 36 else f"{text[:35]}…")
