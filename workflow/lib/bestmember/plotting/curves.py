"""Draw the curves, bands and plumes that several studies' figures share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from bestmember.plotting.style import INK

#: The axis label of each score.
SCORE_LABELS = {
    "ignorance": "Ignorance (bits)",
    "quadratic": "Quadratic score",
    "rps": "Ranked probability score",
    "crps": "CRPS",
}


def draw_band(
    axes: Axes, x: ArrayLike, y: ArrayLike, low: ArrayLike, high: ArrayLike, **line: Any
) -> None:
    """Draw a line, and shade its range of uncertainty in the same colour.

    Parameters
    ----------
    axes
        The panel to draw on.
    x, y
        The line's points, of shape `(point,)`. A single point gets a shaded bar.
    low, high
        The range's ends at each point.
    **line
        Matplotlib's properties of the line, such as `color` and `label`.
    """
    (curve,) = axes.plot(x, y, **line)
    if np.size(x) == 1:
        axes.vlines(x, low, high, color=curve.get_color(), alpha=0.25, linewidth=12)
    axes.fill_between(x, low, high, color=curve.get_color(), alpha=0.25, linewidth=0)


def draw_dodged_curve(
    axes: Axes, x: ArrayLike, values: ArrayLike, place: int, count: int, **line: Any
) -> None:
    """Draw one of several curves with error bars, shifted sideways so that none hides another.

    Parameters
    ----------
    axes
        The panel to draw on.
    x
        The positions of the points, of shape `(point,)`.
    values
        Of shape `(3, point)`: the values, and the low and the high ends of their bars.
    place, count
        The curve's number, from 0, and how many curves there are. They set its marker and shift.
    **line
        Matplotlib's properties of the line, such as `color` and `label`.
    """
    value, low, high = np.asarray(values)
    (curve,) = axes.plot(x, value, marker="osD^v<>"[place % 7], markersize=2.8, lw=0.9, **line)
    bars = axes.vlines(x, low, high, color=curve.get_color(), linewidth=0.6)
    shift = ScaledTranslation((place - (count - 1) / 2) / 45, 0, axes.figure.dpi_scale_trans)
    for artist in (curve, bars):
        artist.set_transform(axes.transData + shift)


def draw_replicate_curves(
    axes: Axes, values: xr.DataArray, dim: str, lines: Mapping[Any, Any]
) -> None:
    """Draw several curves of means over replicates, with bars from the least to the greatest.

    Parameters
    ----------
    axes
        The panel to draw on.
    values
        With the dimensions `replicate`, `dim`, and one more that tells the curves apart.
    dim
        The dimension along the x axis.
    lines
        Maps labels of that third dimension to matplotlib's properties of their lines.
    """
    (curve_dim,) = set(values.dims) - {"replicate", dim}
    for place, (label, line) in enumerate(lines.items()):
        ranges = _summarise_replicates(values.sel({curve_dim: label}), dim)
        draw_dodged_curve(axes, values[dim], ranges, place, len(lines), **line)


def draw_replicate_band(axes: Axes, values: xr.DataArray, dim: str, **line: Any) -> None:
    """Draw the mean over replicates, and shade from the least replicate to the greatest.

    Parameters
    ----------
    axes
        The panel to draw on.
    values
        With the dimensions `replicate` and `dim`.
    dim
        The dimension along the x axis.
    **line
        Matplotlib's properties of the line, such as `color` and `label`.
    """
    draw_band(axes, values[dim], *_summarise_replicates(values, dim), **line)


def set_doubling_axis(axes: Axes, ticks: np.ndarray) -> None:
    """Give a panel an x axis that is logarithmic in base 2, labelled at the numbers `ticks`."""
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, map(str, ticks))


def draw_plume(axes: Axes, x: ArrayLike, members: ArrayLike, colour: str, label: str) -> None:
    """Draw a thin line for each member of an ensemble, fainter the more members there are.

    Parameters
    ----------
    axes
        The panel to draw on.
    x
        The leads, of shape `(lead,)`.
    members
        The forecasts, of shape `(member, lead)`.
    colour, label
        The lines' colour, and their one entry in the legend.
    """
    lines = np.stack(np.broadcast_arrays(np.asarray(x), np.asarray(members)), -1)
    alpha = float(np.clip(1.6 / np.sqrt(len(lines)), 0.04, 0.9))
    axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=0.5, alpha=alpha))
    axes.plot([], [], color=colour, linewidth=0.8, label=label)
    axes.autoscale_view()


def draw_verification(axes: Axes, x: ArrayLike, observed: ArrayLike) -> None:
    """Draw the observations at the leads `x` as a black line, in front of any forecasts."""
    axes.plot(x, observed, color=INK, linewidth=1.5, label="Verification", zorder=5)


def _summarise_replicates(
    values: xr.DataArray, dim: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    replicates = values.transpose("replicate", dim).to_numpy()
    return replicates.mean(0), replicates.min(0), replicates.max(0)


# Former names.
band = draw_band
dodged_curve = draw_dodged_curve
replicate_curves = draw_replicate_curves
replicate_band = draw_replicate_band
doubling_axis = set_doubling_axis
plume = draw_plume
verification_line = draw_verification
