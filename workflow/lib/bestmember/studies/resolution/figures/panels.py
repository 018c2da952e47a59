"""The plot forms of this study. Each takes values with their range along `bound`."""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from bestmember.plotting.curves import band, dodged_curve
from bestmember.plotting.style import BLUE, COLOURS, GREEN, GREY, INK, PURPLE, VERMILION, WINE
from bestmember.studies.resolution.experiment.detection import LEVEL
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
EVENT_TITLES = {"warm": "above +1 s.d.", "cold": "below −1 s.d."}
LEAD = "Forecast day"
_WIDEST_INDEX = 300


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


def dodged(axes: Axes, values: xr.DataArray, dim: str) -> None:
    """Each system along `dim` as dots with whiskers, set apart so that close ones stay visible."""
    names = values[dim].to_numpy()
    for place, name in enumerate(names):
        one = values.sel({dim: name}).transpose("bound", "lead")
        one = one.sel(lead=slice(CENTRE_DAYS.stop if name.startswith("MC") else None))
        line = {"color": SYSTEM_COLOURS[name], "label": name}
        dodged_curve(axes, one["lead"], one, place, len(names), **line)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set(xlabel=LEAD, xticks=values["lead"])


def system_curves(axes: Axes, values: xr.DataArray, dim: str = "compared") -> None:
    """A curve for each system along `dim`."""
    for name in values[dim].to_numpy():
        dashes = "--" if name.endswith("(d-1)") else "-"
        label = name.replace("d-1", "d−1")
        curve(axes, values.sel({dim: name}), color=SYSTEM_COLOURS[name], ls=dashes, label=label)


def rmw_marks(axes: Axes, rmw: xr.DataArray) -> None:
    """Along a panel's foot, whether the paper's test tells HEPS from EPS at its sample size."""
    typical = rmw.sel(tested="paper")
    found, level = typical <= 100 * LEVEL, f"{100 * LEVEL:g}"
    for days, face, label in ((found, INK, f"RMW ≤ {level}"), (~found, "white", f"RMW > {level}")):
        leads = typical["lead"][days]
        mark: dict[str, Any] = {"color": INK, "mfc": face, "ms": 3.5, "mew": 0.6, "label": label}
        axes.plot(leads, 0.04 + 0 * leads, "s", transform=axes.get_xaxis_transform(), **mark)
    axes.margins(y=0.12)


def cost_loss_axis(axes: Axes) -> None:
    """A logarithmic axis of C/L, which spreads out the sensitive users."""
    ticks = [0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1]
    axes.set(xscale="log", xlim=(0.01, 1), ylim=(0, None))
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()


def whiskers(axes: Axes, x: np.ndarray, values: xr.DataArray) -> None:
    """The ranges of some bars."""
    axes.vlines(x, values.sel(bound="low"), values.sel(bound="high"), color=INK, linewidth=0.6)


def index_curves(axes: Axes, indices: Mapping[str, tuple[xr.DataArray, Any]]) -> None:
    """Relative improvements in percent from day 2, by label with their colours.

    The index soars where the reference's skill is flat, so the axis ends at three days.
    """
    for place, ((label, (index, colour)), marker) in enumerate(
        zip(indices.items(), "osD^v", strict=False)
    ):
        percent = 100 * index.sel(lead=INDEX_DAYS).transpose("bound", "lead")
        x = percent["lead"].to_numpy() + 0.1 * (place - (len(indices) - 1) / 2)
        value, low, high = percent.to_numpy()
        shown = np.where(np.abs(value) <= _WIDEST_INDEX, value, np.nan)
        axes.plot(x, shown, marker=marker, color=colour, linewidth=1, markersize=3.5, label=label)
        bounds = np.clip([low, high], -_WIDEST_INDEX, _WIDEST_INDEX) + 0 * shown
        axes.vlines(x, *bounds, color=colour, linewidth=0.8)
        for day, beyond in zip(x[np.isnan(shown)], value[np.isnan(shown)], strict=True):
            if np.isfinite(beyond):
                edge, turn = np.sign(beyond) * _WIDEST_INDEX, "bottom" if beyond < 0 else "top"
                axes.update_datalim([(day, edge)])
                text = f"{beyond:.0f}".replace("-", "−")
                axes.text(day, edge, text, color=colour, size=6, rotation=90, ha="center", va=turn)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.autoscale_view()
    axes.set(xticks=range(2, DAYS + 1), xlim=(1.5, DAYS + 0.5))
