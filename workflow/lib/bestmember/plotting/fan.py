"""Plot a dressed forecast as a fan of intervals, with the raw members over it."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.archive.layout import further_dims
from bestmember.archive.periods import format_time
from bestmember.plotting.style import (
    BLUE,
    COLOURS,
    PAGE,
    VERMILION,
    add_legend_below,
    escape_math,
    new_figure,
)

_SHADES = ("#D6E8F3", "#A6CDE4", "#6BADD2")  # tints of BLUE, from the widest interval inward
_MOST_TICKS = 8
_HALF_WIDTH = 0.5  # of a single lead's box


def plot_fan(fan: xr.Dataset, thresholds: Sequence[float] = ()) -> Figure:
    """Plot one forecast's median and central intervals against lead, in a panel for each station.

    Parameters
    ----------
    fan
        The forecast of one start. It holds `dressed(quantile, lead, ...)` at seven levels that are
        symmetric about the median, the raw `forecast(member, lead, ...)`, and perhaps `observed`.
        Its attribute `method` names the dressing, and `left_out` is true if stations are omitted.
    thresholds
        Values to mark with a dashed line in every panel.
    """
    dims = further_dims(fan)
    places = list(np.ndindex(*(fan.sizes[dim] for dim in dims)))
    columns = min(len(places), 2)
    figure, panels = new_figure(
        f"Forecast from {format_time(fan['init'].to_numpy()[()])}, dressed by {fan.method}",
        -(-len(places) // columns),
        columns,
        stand_in="Only some of the stations are shown." if fan.left_out else "",
        width=PAGE,
        height=3.2 if len(places) <= 2 else 2.1,
    )
    units, lead_units = fan["forecast"].attrs.get("units", "1"), fan["lead"].attrs.get("units")
    for axes, place in zip(panels, places, strict=False):
        station = fan.isel(dict(zip(dims, place, strict=True))).sortby("lead")
        _draw_station(axes, station)
        for threshold in thresholds:
            axes.axhline(threshold, color=VERMILION, linestyle="--", linewidth=1, label="threshold")
        axes.set(
            title=escape_math(", ".join(_format_label(dim, station[dim].item()) for dim in dims)),
            xlabel=escape_math(f"Lead ({lead_units or 'hours'})"),
            ylabel=escape_math("Value" if units == "1" else f"Value ({units})"),
        )
    for axes in panels[len(places) :]:
        axes.remove()
    add_legend_below(figure, columns=7)
    return figure


def _format_label(dim: str, value: object) -> str:
    return f"{dim} {value:g}" if isinstance(value, int | float) else str(value)


def _draw_station(axes: Axes, station: xr.Dataset) -> None:
    lead, levels = station["lead"].to_numpy(), station["quantile"].to_numpy()
    dressed, along = station["dressed"].transpose("quantile", "lead").to_numpy(), lead
    single = len(lead) == 1
    if np.isnan(dressed).all():
        axes.text(0.5, 0.8, "No dressed forecast", ha="center", transform=axes.transAxes)
    if len(lead) <= _MOST_TICKS:
        axes.set_xticks(lead)
    if single:
        dressed, along = dressed.repeat(2, 1), lead + np.array([-_HALF_WIDTH, _HALF_WIDTH])
        axes.set_xlim(lead[0] - 3 * _HALF_WIDTH, lead[0] + 3 * _HALF_WIDTH)
    for inward, shade in enumerate(_SHADES):
        label = f"{1 - 2 * levels[inward]:.0%}"
        axes.fill_between(along, dressed[inward], dressed[-1 - inward], color=shade, label=label)
    axes.plot(along, dressed[len(levels) // 2], color=BLUE, label="median", zorder=3)
    members = station["forecast"].transpose("lead", "member").to_numpy()
    lines = axes.plot(lead, members, "_" if single else "-", color="#555555", linewidth=0.4)
    lines[0].set_label("raw members")
    if "observed" in station and station["observed"].notnull().any():
        axes.plot(
            lead, station["observed"], "o", color=COLOURS["observed"], label="observed", zorder=4
        )


# Former names.
fan_figure = plot_fan
