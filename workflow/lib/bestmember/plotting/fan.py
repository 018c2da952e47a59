"""Plot a dressed forecast as a fan of intervals, after the observations that led up to it."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from bestmember.archive.layout import further_dims, valid_time
from bestmember.archive.periods import format_time
from bestmember.plotting.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    PAGE,
    PURPLE,
    VERMILION,
    add_legend_below,
    escape_math,
    new_figure,
)

_SHADES = ("#D6E8F3", "#A6CDE4", "#6BADD2")  # tints of BLUE, from the widest interval inward
_EVENT_COLOURS = (VERMILION, PURPLE, GREEN, ORANGE)
_MOST_LABELLED = 10  # leads at which a probability is written out


def plot_fan(fan: xr.Dataset) -> Figure:
    """Plot one forecast's median and central intervals against time, in a panel for each station.

    Parameters
    ----------
    fan
        The result of `latest_fan`. It holds `dressed(quantile, lead, ...)` at seven levels that are
        symmetric about the median, and the raw `forecast(member, lead, ...)`. Any `observed` and
        `recent` observations are drawn as dots, and any `probability(threshold, lead, ...)` in a
        strip under each panel.
    """
    dims, dated = further_dims(fan), fan["init"].dtype.kind == "M"
    places = list(np.ndindex(*(fan.sizes[dim] for dim in dims)))
    columns = min(len(places), 2)
    rows, heights = -(-len(places) // columns), [3, 1] if "probability" in fan else [1]
    start = format_time(fan["init"].to_numpy()[()])
    if dated:
        start = f"{str(fan['init'].to_numpy().astype('datetime64[m]')).replace('T', ' ')} UTC"
    figure, panels = new_figure(
        f"Forecast from {start}, dressed by {fan.method}",
        rows * len(heights),
        columns,
        stand_in="Only some of the stations are shown." if fan.left_out else "",
        width=PAGE,
        height=((3.2 if rows == 1 else 2.1) + 0.7 * (len(heights) - 1)) / len(heights),
        height_ratios=heights * rows,
    )
    cells = panels.reshape(rows, len(heights), columns).swapaxes(1, 2).reshape(-1, len(heights))
    units = fan["forecast"].attrs.get("units", "1")
    quantity = str(fan["forecast"].attrs.get("quantity", "Value"))
    for (axes, *strip), place in zip(cells, places, strict=False):
        station = fan.isel(dict(zip(dims, place, strict=True))).sortby("lead")
        _draw_station(axes, station)
        axes.set(
            title=escape_math(", ".join(_format_label(dim, station[dim].item()) for dim in dims)),
            ylabel=escape_math(quantity if units == "1" else f"{quantity} ({units})"),
        )
        if strip:
            strip[0].sharex(axes)
            axes.tick_params(labelbottom=False)
            _draw_events(axes, strip[0], station)
        _label_time(strip[0] if strip else axes, dated)
    for axes in cells[len(places) :].flat:
        axes.remove()
    add_legend_below(figure, columns=8)
    return figure


def _format_label(dim: str, value: object) -> str:
    return f"{dim} {value:g}" if isinstance(value, int | float) else str(value)


def _label_time(axes: Axes, dated: bool) -> None:
    axes.set_xlabel("Valid time (UTC)" if dated else "Valid time")
    if dated:
        locator = AutoDateLocator(minticks=3, maxticks=7)
        formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S"]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(
            ConciseDateFormatter(
                locator, formats=formats, zero_formats=["", "%Y", *["%d %b"] * 4], show_offset=False
            )
        )


def _draw_station(axes: Axes, station: xr.Dataset) -> None:
    start, valid = station["init"].data, valid_time(station).to_numpy()
    levels = station["quantile"].to_numpy()
    dressed, along = station["dressed"].transpose("quantile", "lead").to_numpy(), valid
    if np.isnan(dressed).all():
        axes.text(0.5, 0.8, "No dressed forecast", ha="center", transform=axes.transAxes)
    if len(valid) == 1:
        hour = np.timedelta64(3600, "s") if valid.dtype.kind == "M" else 1
        half = max(valid[0] - start, hour) / 4
        dressed, along = dressed.repeat(2, 1), valid + np.array([-half, half])
    for inward, shade in enumerate(_SHADES):
        label = f"{1 - 2 * levels[inward]:.0%}"
        axes.fill_between(along, dressed[inward], dressed[-1 - inward], color=shade, label=label)
    axes.plot(along, dressed[len(levels) // 2], color=BLUE, label="median", zorder=3)
    members = station["forecast"].transpose("lead", "member").to_numpy()
    style = "_" if len(valid) == 1 else "-"
    axes.plot(valid, members, style, color="#555555", linewidth=0.4)[0].set_label("raw members")
    axes.axvline(start, color=GREY, linewidth=0.8, linestyle=":")
    for name in ("recent", "observed"):
        if name in station and station[name].notnull().any():
            times = station["past"].to_numpy() if name == "recent" else valid
            size = 4 if len(times) <= 2 * _MOST_LABELLED else 2
            colour = COLOURS["observed"]
            axes.plot(times, station[name], "o", ms=size, color=colour, label="observed", zorder=4)


def _draw_events(axes: Axes, strip: Axes, station: xr.Dataset) -> None:
    """Mark each threshold in a station's panel, and plot its probability in the strip below."""
    valid, thresholds = valid_time(station).to_numpy(), station["threshold"].to_numpy()
    for number, threshold in enumerate(thresholds):
        colour = _EVENT_COLOURS[number % len(_EVENT_COLOURS)]
        label = f"{'below' if station.below else 'above'} {threshold:g}"
        axes.axhline(threshold, color=colour, linestyle="--", linewidth=1, label=label)
        chances = station["probability"].isel(threshold=number).to_numpy()
        strip.plot(valid, chances, "o-", color=colour, markersize=2.5, linewidth=1, clip_on=False)
        if len(thresholds) == 1 and len(valid) <= _MOST_LABELLED:
            for time, chance in zip(valid, chances, strict=True):
                shift = (0, 4 if chance < 0.8 else -9)
                strip.annotate(
                    _format_chance(chance),
                    (time, chance),
                    shift,
                    textcoords="offset points",
                    ha="center",
                    size=6.5,
                )
    strip.set(ylim=(0, 1), yticks=[0, 0.5, 1], ylabel="Probability")
    strip.yaxis.set_major_formatter(PercentFormatter(1))


def _format_chance(chance: float) -> str:
    if 0 < chance < 0.01 or 0.99 < chance < 1:
        return "<1%" if chance < 0.01 else ">99%"
    return f"{chance:.0%}"
