"""The kinds of panel that this study's figures share.

Values come with their 95% range: the dimension `bound` holds "value", "low" and "high".
"""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from bestmember.plotting.curves import draw_band, draw_dodged_curve
from bestmember.plotting.style import BLUE, COLOURS, GREEN, GREY, INK, PURPLE, VERMILION, WINE
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS
from bestmember.studies.resolution.experiment.skill import INDEX_DAYS
from bestmember.studies.weather import DAYS

# The first three are the paper's colours. A method of the chain keeps the colour it has elsewhere.
SYSTEM_COLOURS = {
    "EPS": VERMILION,
    "HEPS": BLUE,
    "EPS(d-1)": GREEN,
    "MCEPS": PURPLE,
    "HCG": COLOURS["gaussian-best-guess"],
    "HEPS-bias": COLOURS["bias-corrected"],
    "EPSG": GREY,
    "HEPSG": COLOURS["gaussian"],
    "MCEPSG": WINE,
}
#: The paper's name for each system, and what it stands for.
SYSTEM_LABELS = {
    "EPS": "EPS (120 km)",
    "HEPS": "HEPS (80 km)",
    "EPS(d-1)": "EPS(d−1), started a day later",
    "MCEPS": "MCEPS (multi-centre)",
    "HCG": "HCG (Gaussian about the control)",
    "HEPS-bias": "HEPS-bias (bias-corrected)",
    "EPSG": "EPSG (Gaussian EPS)",
    "HEPSG": "HEPSG (Gaussian HEPS)",
    "MCEPSG": "MCEPSG (Gaussian MCEPS)",
}
EVENT_TITLES = {"warm": "above +1 s.d.", "cold": "below −1 s.d."}
LEAD = "Forecast day"
_WIDEST_INDEX = 300

#: By legend label, values with the dimensions `bound` and `lead`, and their colour.
Curves = Mapping[str, tuple[xr.DataArray, Any]]


def title_panels(panels: Sequence[Axes] | np.ndarray, titles: Sequence[str]) -> None:
    """Give the panels their titles, lettered (a), (b) and so on."""
    for axes, letter, title in zip(panels, ascii_lowercase, titles, strict=False):
        axes.set_title(f"({letter}) {title[0].upper()}{title[1:]}")


def draw_curve(axes: Axes, values: xr.DataArray, **line: Any) -> None:
    """Draw a quantity along its one dimension besides `bound`, with its range shaded."""
    (dim,) = set(values.dims) - {"bound"}
    draw_band(axes, values[dim], *values.transpose("bound", dim).to_numpy(), **line)
    if dim == "lead":
        # Matplotlib keeps what it is given, and reads a DataArray slowly at every drawing.
        axes.set_xticks(values["lead"].to_numpy())


def draw_dodged_systems(axes: Axes, values: xr.DataArray, dim: str) -> None:
    """Draw each system along `dim` against lead, set a little apart so that none is hidden."""
    names = values[dim].to_numpy()
    for place, name in enumerate(names):
        one = values.sel({dim: name}).transpose("bound", "lead")
        one = one.sel(lead=slice(CENTRE_DAYS.stop if name.startswith("MC") else None))
        line = {"color": SYSTEM_COLOURS[name], "label": SYSTEM_LABELS[name]}
        draw_dodged_curve(axes, one["lead"], one, place, len(names), **line)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set(xlabel=LEAD, xticks=values["lead"].to_numpy())


def draw_systems(axes: Axes, values: xr.DataArray, dim: str = "compared") -> None:
    """Draw a shaded curve for each prediction system along `dim`, in its own colour."""
    for name in values[dim].to_numpy():
        dashes = "--" if name.endswith("(d-1)") else "-"
        label = SYSTEM_LABELS[name]
        draw_curve(
            axes, values.sel({dim: name}), color=SYSTEM_COLOURS[name], ls=dashes, label=label
        )


def format_cost_loss_axis(axes: Axes) -> None:
    """Make the x axis a logarithmic one of cost-loss ratios, which spreads out the small ones."""
    ticks = [0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1]
    axes.set(xscale="log", xlim=(0.01, 1), ylim=(0, None))
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()


def draw_whiskers(axes: Axes, x: np.ndarray, values: xr.DataArray) -> None:
    """Draw the ranges of `values` as vertical lines at the positions `x`."""
    axes.vlines(x, values.sel(bound="low"), values.sel(bound="high"), color=INK, linewidth=0.6)


def draw_indices(axes: Axes, indices: Curves) -> None:
    """Draw relative improvement indices in per cent, from day 2.

    The index soars where the reference's skill hardly changes from one day to the next. Values
    beyond three days (300%), or with no range, are therefore left out, and whiskers end at 300%.
    """
    percents = {}
    for label, (index, colour) in indices.items():
        percent = 100 * index
        in_range = abs(percent.sel(bound="value", drop=True)) <= _WIDEST_INDEX
        in_range &= percent.notnull().all("bound")
        percents[label] = percent.clip(-_WIDEST_INDEX, _WIDEST_INDEX).where(in_range), colour
    draw_margins(axes, percents)


def draw_margins(axes: Axes, margins: Curves) -> None:
    """Draw differences from day 2 as curves with whiskers, about a line at zero."""
    for place, (label, (margin, colour)) in enumerate(margins.items()):
        values = margin.sel(lead=INDEX_DAYS).transpose("bound", "lead")
        draw_dodged_curve(
            axes, values["lead"], values, place, len(margins), color=colour, label=label
        )
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set(xticks=range(2, DAYS + 1), xlim=(1.5, DAYS + 0.5))
