"""Figs. 1 to 3, 5, 11 and 12: EPS and HEPS as curves."""

from itertools import product

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import (
    GREY,
    INK,
    legend_below,
    new_figure,
)
from bestmember.studies.resolution.figures.panels import (
    EVENT_TITLES,
    LEAD,
    SYSTEM_COLOURS,
    cost_loss_axis,
    curve,
    lettered,
    rmw_marks,
    system_curves,
)

_REGIONS = {"ring": (2, "the whole ring"), "sector": (3, "a sector")}


def anomaly_correlation(summary: xr.Dataset) -> Figure:
    """Fig. 1."""
    seasons = summary["season"].to_numpy()
    quantities = {
        "control": "control",
        "spread": "members with the control",
        "mean": "ensemble mean",
    }
    title = "Fig. 1. Anomaly correlation of the control, the spread and the ensemble mean"
    figure, panels = new_figure(title, 3, 2, stand_in=SIMULATED, sharex=True, sharey="row")
    for axes, (quantity, season) in zip(panels, product(quantities, seasons), strict=True):
        part = summary.sel(quantity=quantity, season=season)
        system_curves(axes, part["correlation"])
        axes.set(xlabel=LEAD, ylabel="Anomaly correlation")
        axes.label_outer()
        rmw_marks(axes, part["correlation_rmw"])
    lettered(
        panels, [f"{season}: {text}" for text, season in product(quantities.values(), seasons)]
    )
    legend_below(figure, columns=5)
    return figure


def brier_skill(summary: xr.Dataset, region: str) -> Figure:
    """Fig. 2 for the `ring`, and Fig. 3 for the `sector`."""
    number, place = _REGIONS[region]
    figure, panels = _by_event_and_season(f"Fig. {number}. Brier skill over {place}", summary)
    for axes, part in panels:
        part = part.sel(region=region)
        system_curves(axes, part["brier_skill"])
        axes.set(xlabel=LEAD, ylabel="Brier skill score")
        axes.label_outer()
        rmw_marks(axes, part["brier_rmw"])
    legend_below(figure, columns=5)
    return figure


def value(summary: xr.Dataset) -> Figure:
    """Fig. 5."""
    title = f"Fig. 5. Potential economic value at day {summary.value_day}"
    figure, panels = _by_event_and_season(title, summary)
    for axes, part in panels:
        system_curves(axes, part["value"])
        axes.set(xlabel="Cost-loss ratio C/L", ylabel="Value V")
        axes.label_outer()
    cost_loss_axis(figure.axes[0])
    legend_below(figure)
    return figure


def fraction_of_perfect(summary: xr.Dataset) -> Figure:
    """Fig. 11."""
    winter = summary.sel(season="winter")
    title = "Fig. 11. Brier skill as a fraction of a perfect ensemble's, winter"
    figure, (axes,) = new_figure(title, stand_in=SIMULATED)
    system_curves(axes, winter["perfect_fraction"], "raw")
    axes.set(xlabel=LEAD, ylabel="BSS / BSS of eq. 4")
    axes.legend(loc="lower left")
    return figure


def gain_ratio(summary: xr.Dataset) -> Figure:
    """Fig. 12."""
    winter = summary.sel(season="winter")
    title = "Fig. 12. HEPS's gain in Brier skill over the gain that its control explains, winter"
    figure, (axes,) = new_figure(title, stand_in=SIMULATED)
    curve(axes, winter["gain_ratio"], color=SYSTEM_COLOURS["HEPS"], marker="o")
    axes.axhline(1, color=INK, linewidth=0.6)
    axes.axhspan(2, 3, color=GREY, alpha=0.2, linewidth=0, label="The paper's range")
    axes.legend()
    axes.set(xlabel=LEAD, ylabel="Ratio I of eq. 5")
    return figure


def _by_event_and_season(
    title: str, summary: xr.Dataset
) -> tuple[Figure, list[tuple[Axes, xr.Dataset]]]:
    """A figure, and its four titled panels, each with its part of the summary."""
    grid = list(product(EVENT_TITLES, summary["season"].to_numpy()))
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED, sharex=True, sharey=True)
    lettered(panels, [f"{season}: anomaly {EVENT_TITLES[event]}" for event, season in grid])
    parts = [summary.sel(event=event, season=season) for event, season in grid]
    return figure, list(zip(panels, parts, strict=True))
