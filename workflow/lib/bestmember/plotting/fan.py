"""A dressed forecast as a fan, with the raw members over it."""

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
    legend_below,
    new_figure,
    plain,
)

_SHADES = ("#D6E8F3", "#A6CDE4", "#6BADD2")  # tints of BLUE, from the widest interval inward
_MOST_TICKS = 8
_HALF_WIDTH = 0.5  # of a single lead's box


def fan_figure(fan: xr.Dataset, thresholds: Sequence[float] = ()) -> Figure:
    """A panel for each station of `latest_fan`."""
    dims = further_dims(fan)
    places = list(np.ndindex(*(fan.sizes[dim] for dim in dims)))
    columns = min(len(places), 2)
    figure, panels = new_figure(
        f"Forecast from {format_time(fan['init'].to_numpy()[()])}, dressed by {fan.method}",
        -(-len(places) // columns),
        columns,
        stand_in="Only some of the stations are shown." * fan.left_out,
        width=PAGE,
        height=3.2 if len(places) <= 2 else 2.1,
    )
    units, lead_units = fan["forecast"].attrs.get("units", "1"), fan["lead"].attrs.get("units")
    for axes, place in zip(panels, places, strict=False):
        one = fan.isel(dict(zip(dims, place, strict=True))).sortby("lead")
        _draw(axes, one)
        for threshold in thresholds:
            axes.axhline(threshold, color=VERMILION, linestyle="--", linewidth=1, label="threshold")
        axes.set(
            title=plain(", ".join(_label(dim, one[dim].item()) for dim in dims)),
            xlabel=plain(f"Lead ({lead_units or 'hours'})"),
            ylabel=plain("Value" + f" ({units})" * (units != "1")),
        )
    for axes in panels[len(places) :]:
        axes.remove()
    legend_below(figure, columns=7)
    return figure


def _label(dim: str, value: object) -> str:
    return f"{dim} {value:g}" if isinstance(value, int | float) else str(value)


def _draw(axes: Axes, one: xr.Dataset) -> None:
    lead, levels = one["lead"].to_numpy(), one["quantile"].to_numpy()
    dressed, along = one["dressed"].transpose("quantile", "lead").to_numpy(), lead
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
    members = one["forecast"].transpose("lead", "member").to_numpy()
    lines = axes.plot(lead, members, "_" if single else "-", color="#555555", linewidth=0.4)
    lines[0].set_label("raw members")
    if "observed" in one and one["observed"].notnull().any():
        axes.plot(lead, one["observed"], "o", color=COLOURS["observed"], label="observed", zorder=4)
