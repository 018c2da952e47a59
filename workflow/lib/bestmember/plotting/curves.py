"""Curves, bands and plumes that recur between the studies."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from bestmember.plotting.style import INK

SCORE_LABELS = {
    "ignorance": "Ignorance (bits)",
    "quadratic": "Quadratic score",
    "rps": "Ranked probability score",
    "crps": "CRPS",
}


def band(
    axes: Axes, x: ArrayLike, y: ArrayLike, low: ArrayLike, high: ArrayLike, **line: Any
) -> None:
    """A line with its uncertainty shaded in the same colour."""
    (drawn,) = axes.plot(x, y, **line)
    if np.size(x) == 1:
        axes.vlines(x, low, high, color=drawn.get_color(), alpha=0.25, linewidth=12)
    axes.fill_between(x, low, high, color=drawn.get_color(), alpha=0.25, linewidth=0)


def dodged_curve(
    axes: Axes, x: ArrayLike, values: ArrayLike, place: int, count: int, **line: Any
) -> None:
    """One of `count` curves with whiskers, from `values(value, low and high; x)`.

    Each has its own marker and is set a little aside, so that none hides another.
    """
    value, low, high = np.asarray(values)
    (drawn,) = axes.plot(x, value, marker="osD^v<>"[place % 7], markersize=2.8, lw=0.9, **line)
    whiskers = axes.vlines(x, low, high, color=drawn.get_color(), linewidth=0.6)
    aside = ScaledTranslation((place - (count - 1) / 2) / 45, 0, axes.figure.dpi_scale_trans)
    for artist in (drawn, whiskers):
        artist.set_transform(axes.transData + aside)


def replicate_curves(axes: Axes, values: xr.DataArray, dim: str, lines: Mapping[Any, Any]) -> None:
    """Dodged means along `dim`, with the replicates' extremes, of each key of `lines`."""
    (by,) = set(values.dims) - {"replicate", dim}
    for place, (key, line) in enumerate(lines.items()):
        runs = values.sel({by: key}).transpose("replicate", dim).to_numpy()
        ranges = [runs.mean(0), runs.min(0), runs.max(0)]
        dodged_curve(axes, values[dim], ranges, place, len(lines), **line)


def replicate_band(axes: Axes, values: xr.DataArray, dim: str, **line: Any) -> None:
    """The mean of the replicates along `dim`, shaded from the least of them to the greatest."""
    runs = values.transpose("replicate", dim).to_numpy()
    band(axes, values[dim], runs.mean(0), runs.min(0), runs.max(0), **line)


def doubling_axis(axes: Axes, ticks: np.ndarray) -> None:
    """An x axis on which each doubling is one step, labelled at these counts."""
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, map(str, ticks))


def plume(axes: Axes, x: ArrayLike, members: ArrayLike, colour: str, label: str) -> None:
    """The trajectories `members(member, lead)`, fainter the more there are."""
    lines = np.stack(np.broadcast_arrays(np.asarray(x), np.asarray(members)), -1)
    alpha = float(np.clip(1.6 / np.sqrt(len(lines)), 0.04, 0.9))
    axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=0.5, alpha=alpha))
    axes.plot([], [], color=colour, linewidth=0.8, label=label)
    axes.autoscale_view()


def verification_line(axes: Axes, x: ArrayLike, observed: ArrayLike) -> None:
    """What happened, over a plume."""
    axes.plot(x, observed, color=INK, linewidth=1.5, label="Verification", zorder=5)
