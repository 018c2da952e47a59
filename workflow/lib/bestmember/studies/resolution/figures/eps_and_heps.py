"""Figs. 1 to 3, 5, 11 and 12: EPS and HEPS as curves, from `summarise_for_figures`."""

from itertools import product

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import (
    GREY,
    INK,
    add_legend_below,
    new_figure,
)
from bestmember.studies.resolution.experiment.detection import LEVEL
from bestmember.studies.resolution.figures.panels import (
    EVENT_TITLES,
    LEAD,
    SYSTEM_COLOURS,
    draw_margins,
    draw_systems,
    format_cost_loss_axis,
    title_panels,
)

_REGIONS = {"ring": (2, "the whole ring"), "sector": (3, "a sector")}


def plot_anomaly_correlation(summary: xr.Dataset) -> Figure:
    """Draw Fig. 1: the anomaly correlation of the control, the members and the ensemble mean."""
    seasons = summary["season"].to_numpy()
    quantities = {
        "control": "control",
        "spread": "members with the control",
        "mean": "ensemble mean",
    }
    title = "Fig. 1. Anomaly correlation of the control, the spread and the ensemble mean"
    note = _describe_rank_test(summary["correlation_rmw"])
    figure, panels = new_figure(title, 3, 2, stand_in=note, sharex=True, sharey="row")
    for axes, (quantity, season) in zip(panels, product(quantities, seasons), strict=True):
        part = summary.sel(quantity=quantity, season=season)
        draw_systems(axes, part["correlation"])
        axes.set(xlabel=LEAD, ylabel="Anomaly correlation")
        axes.label_outer()
    title_panels(
        panels, [f"{season}: {text}" for text, season in product(quantities.values(), seasons)]
    )
    add_legend_below(figure)
    return figure


def plot_brier_skill(summary: xr.Dataset, region: str) -> Figure:
    """Draw the Brier skill against lead: Fig. 2 for the region "ring", or Fig. 3 for "sector"."""
    number, place = _REGIONS[region]
    title = f"Fig. {number}. Brier skill over {place}"
    note = _describe_rank_test(summary["brier_rmw"].sel(region=region))
    figure, panels = _lay_out_events_and_seasons(title, note, summary)
    for axes, part in panels:
        part = part.sel(region=region)
        draw_systems(axes, part["brier_skill"])
        axes.set(xlabel=LEAD, ylabel="Brier skill score")
        axes.label_outer()
    add_legend_below(figure)
    return figure


def plot_value(summary: xr.Dataset) -> Figure:
    """Draw Fig. 5: the economic value on one day, against the ratio of cost to loss."""
    title = f"Fig. 5. Potential economic value at day {summary.value_day}"
    figure, panels = _lay_out_events_and_seasons(title, SIMULATED, summary)
    for axes, part in panels:
        draw_systems(axes, part["value"])
        axes.set(xlabel="Cost-loss ratio C/L", ylabel="Value V")
        axes.label_outer()
    format_cost_loss_axis(figure.axes[0])
    add_legend_below(figure)
    return figure


def plot_fraction_of_perfect(summary: xr.Dataset) -> Figure:
    """Draw Fig. 11: the Brier skill in winter as a fraction of a perfect ensemble's."""
    winter = summary.sel(season="winter")
    title = "Fig. 11. Brier skill as a fraction of a perfect ensemble's, winter"
    figure, (axes,) = new_figure(title, stand_in=SIMULATED)
    draw_systems(axes, winter["perfect_fraction"], "raw")
    axes.set(xlabel=LEAD, ylabel="Fraction of a perfect ensemble's skill")
    axes.legend(loc="lower left")
    return figure


def plot_gain_ratio(summary: xr.Dataset) -> Figure:
    """Draw Fig. 12: the ratio of the actual to the expected gain in Brier skill, in winter only.

    The gain is that of the high-resolution ensemble (HEPS) over the ordinary one. The expected gain
    is what its better control forecast alone explains. The paper's range, 2 to 3, is shaded.
    """
    winter = summary.sel(season="winter")
    title = "Fig. 12. HEPS's gain in Brier skill over the gain that its control explains, winter"
    figure, (axes,) = new_figure(title, stand_in=SIMULATED)
    draw_margins(axes, {"Here": (winter["gain_ratio"], SYSTEM_COLOURS["HEPS"])})
    axes.axhline(1, color=INK, linewidth=0.6)
    axes.axhspan(2, 3, color=GREY, alpha=0.2, linewidth=0, label="The paper's range")
    axes.legend()
    axes.set(xlabel=LEAD, ylabel="Actual over expected gain, I")
    return figure


def _lay_out_events_and_seasons(
    title: str, note: str, summary: xr.Dataset
) -> tuple[Figure, list[tuple[Axes, xr.Dataset]]]:
    """Return a figure and its four titled panels, each with its part of the summary."""
    grid = list(product(EVENT_TITLES, summary["season"].to_numpy()))
    figure, panels = new_figure(title, 2, 2, stand_in=note, sharex=True, sharey=True)
    title_panels(panels, [f"{season}: anomaly {EVENT_TITLES[event]}" for event, season in grid])
    parts = [summary.sel(event=event, season=season) for event, season in grid]
    return figure, list(zip(panels, parts, strict=True))


def _describe_rank_test(p_values: xr.DataArray) -> str:
    """Say how often the rank test tells HEPS from EPS, from its p-values in per cent."""
    found = p_values.sel(tested="paper") <= 100 * LEVEL
    count = f"{int(found.sum())} of the {found.size}" if found.any() else "none of the"
    return (
        f"{SIMULATED}. In a typical sample of the paper's size, its rank test tells HEPS from EPS "
        f"at {count} points drawn."
    )
