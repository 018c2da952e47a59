"""Figs. 9 to 13, for any number of stations. `note` is printed under each title."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.archive.areas import is_grid, place_dims, place_weights
from bestmember.plotting import curves
from bestmember.plotting.style import COLOURS, GREY, legend_below, new_figure, plain
from bestmember.studies.stations.tables import pooled
from bestmember.util import averages

_MOST_STATIONS = 4
_WHOLE_GRID = "Mean over the grid"


def false_best_members(diagnosis: xr.Dataset, note: str) -> Figure:
    """Fig. 9."""
    labels = Labels.of(diagnosis)
    title = f"Fig. 9. False best members, {diagnosis.ensemble_size} members"
    figure, (axes,) = new_figure(title, stand_in=note)
    of = " of one point" if is_grid(diagnosis) else ""
    for colour, (name, station) in enumerate(_stations(_over_grid(diagnosis), "false_fraction")):
        line = {"color": f"C{colour}", "label": f"{name or 'Fraction'}, ± 1 s.e.{of}"}
        curves.false_fraction_curve(axes, labels.x, station, **line)
    axes.set(xlabel=f"Length of trajectory ({labels.x_units})", xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


def error_growth(diagnosis: xr.Dataset, note: str) -> Figure:
    """Fig. 10."""
    labels = Labels.of(diagnosis)
    stations = list(_stations(_over_grid(diagnosis), "best_member_error"))
    shape = (2, 2) if len(stations) == _MOST_STATIONS else (1, len(stations))
    title = "Fig. 10. Error and spread"
    figure, panels = new_figure(title, *shape, stand_in=note, sharex=True)
    for axes, (name, station) in zip(panels, stations, strict=False):
        curves.error_growth_curves(axes, labels.x, station, marker=labels.marker)
        axes.set(title=name, ylabel=labels.with_units("Error or spread"))
        labels.lead_axis(axes)
    legend_below(figure, columns=2 * shape[1])
    return figure


def wide_and_tight(cases: xr.Dataset, diagnosis: xr.Dataset, note: str) -> Figure:
    """Fig. 11."""
    labels = Labels.of(diagnosis)
    place = f" at {_name(cases['location'].item())}" if "location" in cases.coords else ""
    if not place and {"latitude", "longitude"} <= set(cases.coords):
        place = f" at {cases['latitude'].item():g}°N, {cases['longitude'].item():g}°E"
    title = f"Fig. 11. A wide and a tight forecast{place}"
    figure, panels = new_figure(title, 2, 2, stand_in=note, sharex=True, sharey="row")
    names = {"xlabel": f"Lead ({labels.x_units})", "ylabel": labels.with_units("Value")}
    curves.dressed_cases(panels, labels.x, cases, ("Wide", "Tight"), **names)
    legend_below(figure, columns=3)
    return figure


def skill(
    summary: xr.Dataset, diagnosis: xr.Dataset, note: str, pitfall_lead: float | None = None
) -> Figure:
    """Fig. 12, or Fig. 13 if the lead of the pitfall is given."""
    labels = Labels.of(diagnosis)
    title = "Fig. 12. Skill of the dressed best guess and the hybrid ensemble"
    systems = {
        "best-guess": {"color": COLOURS["best-guess"], "label": "Dressed best guess"},
        "best-member": {"color": COLOURS["best-member"], "label": "Hybrid ensemble"},
    }
    if pitfall_lead is not None:
        at = f"{pitfall_lead / labels.hours:g} {labels.x_units}"
        title = f"Fig. 13. The pitfall: best members found at a lead of {at} alone"
        systems["pitfall"] = {"color": COLOURS["pitfall"], "label": "Hybrid from that lead"}
        del systems["best-member"]
    lines = {
        name: {**line, "label": f"{line['label']}, ± 1 s.e.", "marker": labels.marker}
        for name, line in systems.items()
    }
    summary = summary.isel(replicate=0, missing_dims="ignore")
    stations = list(_stations(summary, "mean"))
    count = summary["mean"].isel(score=0, system=0, lead=0).size
    if is_grid(summary):
        stations = [(_WHOLE_GRID, pooled(summary, "lead"))]
    elif count > _MOST_STATIONS:
        stations = [(f"Mean of all {count}", pooled(summary, "lead")), *stations]
        stations = stations[:_MOST_STATIONS]
    height = 1.7 if len(stations) > 2 else None
    figure, panels = new_figure(title, len(stations), 2, stand_in=note, height=height, sharex=True)
    for row, (name, station) in zip(panels.reshape(-1, 2), stations, strict=True):
        for axes, score in zip(row, ("ignorance", "quadratic"), strict=True):
            if pitfall_lead is None:
                curves.score_curves(axes, labels.x, station.sel(score=score), lines)
            else:
                curves.score_curves(axes, labels.x, _behind_hybrid(station.sel(score=score)), lines)
                axes.axhline(0, color=COLOURS["best-member"], label="Hybrid from every lead")
                axes.axvline(pitfall_lead / labels.hours, color=GREY, linewidth=0.6, ls=":")
                axes.set_ylabel(f"Extra {axes.get_ylabel().lower()}")
            axes.set_title(name)
            labels.lead_axis(axes)
    legend_below(figure)
    return figure


def _behind_hybrid(summary: xr.Dataset) -> xr.Dataset:
    """Each score less the hybrid's, with paired errors. Beside their growth, a spike is lost."""
    scores = summary[["mean", "resampled"]]
    extra = scores - scores.sel(system="best-member", drop=True)
    return extra.assign(std_error=extra["resampled"].reduce(averages.variance, "resample") ** 0.5)


@dataclass(frozen=True)
class Labels:
    """The lead axis and the units, which every figure of an archive takes from its diagnosis."""

    lead: xr.DataArray
    units: str

    @classmethod
    def of(cls, diagnosis: xr.Dataset) -> Self:
        return cls(diagnosis["lead"], diagnosis["spread"].units)

    @property
    def hours(self) -> int:
        in_hours = self.lead.attrs.get("units", "hours") == "hours"
        return 24 if in_hours and self.lead.max() > 72 else 1

    @property
    def x(self) -> np.ndarray:
        return self.lead.to_numpy() / self.hours

    @property
    def x_units(self) -> str:
        units = self.lead.attrs.get("units", "hours")
        return "days" if self.hours > 1 else "time units" if units == "1" else plain(units)

    @property
    def marker(self) -> str:
        return "o" if self.lead.size < 6 else ""

    def lead_axis(self, axes: Axes) -> None:
        if axes.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            axes.set_xlabel(f"Lead ({self.x_units})")
        if self.marker:
            axes.set_xticks(self.x)

    def with_units(self, label: str) -> str:
        units = {"degC": "°C", "degF": "°F"}.get(self.units, plain(self.units))
        return label if units == "1" else f"{label} ({units})"


def _over_grid(diagnosis: xr.Dataset) -> xr.Dataset:
    """A grid as one station, with the root mean squares of its errors. Stations stay apart."""
    if not is_grid(diagnosis):
        return diagnosis
    dims, weights = place_dims(diagnosis), place_weights(diagnosis)
    tests = diagnosis[["false_fraction", "false_best_member"]]
    sizes = (diagnosis.drop_vars(list(tests)) ** 2).weighted(weights).mean(dims) ** 0.5
    return sizes.assign(tests.weighted(weights).mean(dims)).assign_coords(location=_WHOLE_GRID)


def _stations(data: xr.Dataset, variable: str) -> Iterator[tuple[str, xr.Dataset]]:
    """The first few series of the first replicate that have any value, with their names."""
    data = data.isel(replicate=0, missing_dims="ignore")
    dims = [dim for dim in data[variable].dims if dim not in ("score", "system", "lead")]
    filled = data[variable].count([dim for dim in data[variable].dims if dim not in dims]) > 0
    for index in np.argwhere(filled.data | ~filled.data.any())[:_MOST_STATIONS]:
        one = data.isel(dict(zip(dims, index, strict=True)))
        named = dims or ["location"] * ("location" in one.coords and not one["location"].dims)
        yield ", ".join(_name(one[dim].item()) for dim in named), one


def _name(label: object) -> str:
    text = " ".join(str(label).split())
    # A legend drops a label that starts with an underscore.
    return plain(text if len(text) <= 36 else f"{text[:35]}…").replace("_", " ", text[:1] == "_")
