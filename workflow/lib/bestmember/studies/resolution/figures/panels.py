"""The plot forms of this study. Each takes values with their range along `bound`."""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from bestmember.plotting.curves import band
from bestmember.plotting.style import BLUE, COLOURS, GREEN, GREY, INK, PURPLE, VERMILION, WINE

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
EVENT_TITLES = {"warm": "above +1 s.d.", "cold": "below −1 s.d."}
LEAD = "Forecast day"


def lettered(panels: Sequence[Axes] | np.ndarray, titles: Sequence[str]) -> None:
    """Give the panels their titles, after (a), (b) and so on."""
    for axes, letter, title in zip(panels, ascii_lowercase, titles, strict=False):
        axes.set_title(f"({letter}) {title[0].upper()}{title[1:]}")


def curve(axes: Axes, values: xr.DataArray, **line: Any) -> None:
    """A quantity along its one other dimension, with its range shaded."""
    (dim,) = set(values.dims) - {"bound"}
    band(axes, values[dim], *values.transpose("bound", dim).to_numpy(), **line)
    if dim == "lead":
        axes.set_xticks(values["lead"])


def system_curves(axes: Axes, values: xr.DataArray, dim: str = "compared") -> None:
    """A curve for each system along `dim`."""
    for name in values[dim].to_numpy():
        dashes = "--" if name.endswith("(d-1)") else "-"
        label = name.replace("d-1", "d−1")
        curve(axes, values.sel({dim: name}), color=SYSTEM_COLOURS[name], ls=dashes, label=label)


def rmw_curves(axes: Axes, rmw: xr.DataArray, *, labelled: bool) -> None:
    """The Mann-Whitney test of HEPS against EPS, on a right-hand axis as in the paper."""
    right = axes.twinx()
    for tested, label, line in (
        ("paper", "RMW, median of paper-sized samples", {"ls": ":", "marker": "."}),
        ("all", "RMW, all cases", {"ls": "", "marker": "x", "markersize": 3}),
    ):
        values = rmw.sel(tested=tested)
        right.plot(values["lead"], values, color=GREY, lw=1, label=label, clip_on=False, **line)
    right.set(ylim=(0, 100), ylabel="RMW (%)" if labelled else "")
    right.tick_params(labelright=labelled)
    right.grid(False)
    right.spines["right"].set_visible(True)


def cost_loss_axis(axes: Axes) -> None:
    """A logarithmic axis of C/L, which spreads out the sensitive users."""
    ticks = [0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1]
    axes.set(xscale="log", xlim=(0.01, 1), ylim=(0, None))
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()


def whiskers(axes: Axes, x: np.ndarray, values: xr.DataArray) -> None:
    """The ranges of some bars."""
    axes.vlines(x, values.sel(bound="low"), values.sel(bound="high"), color=INK, linewidth=0.6)


def index_bars(axes: Axes, indices: Mapping[str, tuple[xr.DataArray, Any]]) -> None:
    """Relative improvements in percent, by label with their colours, side by side from day 2."""
    width = 0.8 / len(indices)
    for place, (label, (index, colour)) in enumerate(indices.items()):
        percent = 100 * index.sel(lead=slice(2, None))
        x = percent["lead"].to_numpy() + width * (place - (len(indices) - 1) / 2)
        height = percent.sel(bound="value").to_numpy()
        axes.bar(x, np.nan_to_num(height), width, color=colour, label=label)
        whiskers(axes, x, percent)
        if (undefined := x[np.isnan(height)]).size:
            mark = "A day less does not clearly help the reference"
            axes.plot(undefined, 0 * undefined, "x", color=INK, markersize=3, label=mark)
    axes.axhline(0, color=INK, linewidth=0.6)
    # Linear up to a day, then logarithmic: the index soars where the reference's skill is flat.
    axes.set_yscale("symlog", linthresh=100, linscale=1.2)
    limits = axes.get_ylim()
    ticks = [sign * size for sign in (-1, 1) for size in (50, 100, 300, 1000, 3000)] + [0]
    axes.set_yticks(ticks, [f"{tick}".replace("-", "−") for tick in ticks])
    axes.set(ylim=limits, xticks=percent["lead"])
    axes.grid(False, axis="x")
