"""Figs. S5 and S6: the corrected systems on real forecasts."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import REAL
from bestmember.plotting.style import COLOURS, add_legend_below, new_figure
from bestmember.studies.resolution.figures.panels import (
    draw_curve,
    draw_whiskers,
    format_cost_loss_axis,
    title_panels,
)

_LABELS = {
    "raw": "Raw ensemble",
    "bias-corrected": "Bias-corrected",
    "gaussian": "Gaussian ensemble (as HEPSG)",
    "gaussian-best-guess": "Gaussian single forecast (as HCG)",
    "best-member": "Best-member dressed",
}


def plot_ecmwf_stations(ecmwf: xr.Dataset) -> Figure:
    """Draw Fig. S5: Brier skill and value at each site, from `score_ecmwf` and `add_ranges`."""
    sites = ecmwf["site"].to_numpy().tolist()
    title = "Fig. S5. ECMWF forecasts of 2 m temperature anomalies beyond one standard deviation"
    figure, panels = new_figure(title, 2, len(sites), stand_in=REAL, sharey="row")
    for top, bottom, site in zip(panels, panels[len(sites) :], sites, strict=False):
        _draw_bars(top, ecmwf["brier_skill"].sel(site=site))
        _draw_value_curves(bottom, ecmwf["potential_value"].sel(site=site))
    panels[0].set_ylabel("Brier skill score")
    panels[len(sites)].set_ylabel("Potential value V")
    title_panels(panels, sites * 2)
    add_legend_below(figure)
    return figure


def plot_washington(washington: xr.Dataset) -> Figure:
    """Draw Fig. S6: Brier skill, value and CRPS, from `score_washington` and `add_ranges`."""
    title = f"Fig. S6. The Washington multi-model ensemble at {washington.stations} stations, 48 h"
    figure, panels = new_figure(title, 1, 3, stand_in=REAL, height=2.4)
    _draw_bars(panels[0], washington["brier_skill"])
    _draw_value_curves(panels[1], washington["potential_value"])
    _draw_bars(panels[2], washington["crps"])
    for axes, label in zip(
        panels, ("Brier skill score", "Potential value V", "CRPS (°C)"), strict=True
    ):
        axes.set_ylabel(label)
    title_panels(panels, ["skill for frost", "value for frost", "temperature"])
    add_legend_below(figure)
    return figure


def _draw_bars(axes: Axes, values: xr.DataArray) -> None:
    systems = values["system"].to_numpy()
    x = np.arange(len(systems))
    axes.bar(x, values.sel(bound="value"), 0.7, color=[COLOURS[name] for name in systems])
    draw_whiskers(axes, x, values)
    axes.set_xticks([])


def _draw_value_curves(axes: Axes, values: xr.DataArray) -> None:
    for name in values["system"].to_numpy():
        draw_curve(axes, values.sel(system=name), color=COLOURS[name], label=_LABELS[name])
    format_cost_loss_axis(axes)
    axes.set(xlabel="Cost-loss ratio C/L", ylim=(0, 1))
