"""Figs. 4 and 6 to 10: the relative improvement index, from `summarise_for_figures`.

The index (the paper's eq. 1) measures a gain in days. It breaks down late in the forecast, so
Figs. 6 to 10 draw the plain differences beneath it.
"""

import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    VERMILION,
    add_legend_below,
    new_figure,
)
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, COST_LOSS, name_value
from bestmember.studies.resolution.figures.panels import (
    LEAD,
    SYSTEM_COLOURS,
    SYSTEM_LABELS,
    draw_indices,
    draw_margins,
    title_panels,
)

# By figure number: the systems, and the reference that they improve on.
_COMPARISONS = {
    7: (["HEPS", "MCEPS"], "EPS"),
    8: (["HEPS-bias", "HCG"], "HEPS"),
    9: (["HEPSG", "MCEPSG"], "HEPS-bias"),
    10: (["HEPSG"], "EPSG"),
}
# The legend's words and the paper's colour, for each product in the summary.
_PRODUCTS = {
    "Control: ACC": ("Control, anomaly correlation", GREY),
    "Control: BSS": ("Control, Brier skill", GREEN),
    "Ensemble mean: ACC": ("Ensemble mean, anomaly correlation", VERMILION),
    "Ensemble mean: BSS": ("Ensemble mean, Brier skill", ORANGE),
    "Ensemble: BSS": ("Ensemble probabilities, Brier skill", BLUE),
}
_USER_COLOURS = dict(zip(COST_LOSS, (PURPLE, ORANGE, GREEN, BLUE), strict=True))
_INDEX = "Relative improvement\n(100% is one day)"


def plot_by_product(summary: xr.Dataset) -> Figure:
    """Draw Fig. 4: what the control, the ensemble mean and the probabilities gain from HEPS."""
    title = "Fig. 4. Relative improvement of HEPS over EPS, for single and probability forecasts"
    figure, panels = new_figure(title, 1, 2, stand_in=SIMULATED, height=3.2, sharey=True)
    seasons = summary["season"].to_numpy().tolist()
    for axes, season in zip(panels, seasons, strict=True):
        indices = summary["product_improvement"].sel(season=season)
        curves = {text: (indices.sel(product=name), c) for name, (text, c) in _PRODUCTS.items()}
        draw_indices(axes, curves)
        axes.set(xlabel=LEAD, ylabel=_INDEX)
        axes.label_outer()
    title_panels(panels, seasons)
    add_legend_below(figure, columns=3)
    return figure


def plot_by_user(summary: xr.Dataset) -> Figure:
    """Draw Fig. 6: the economic value that four users gain from HEPS, in each season."""
    title = "Fig. 6. Improvement of HEPS over EPS in value, for four users"
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED, sharex=True, sharey="row")
    seasons = summary["season"].to_numpy().tolist()
    rows = (("improvement", draw_indices, _INDEX), ("margin", draw_margins, "Difference in value"))
    for row, (variable, draw, ylabel) in zip(panels.reshape(2, -1), rows, strict=True):
        for axes, season in zip(row, seasons, strict=True):
            gains = summary[variable].sel(comparison="HEPS over EPS", season=season)
            curves = {
                f"Cost/loss = {share:g}": (gains.sel(measure=name_value(share)), colour)
                for share, colour in _USER_COLOURS.items()
            }
            draw(axes, curves)
            axes.set(xlabel=LEAD, ylabel=ylabel)
            axes.label_outer()
    title_panels(panels, seasons * 2)
    add_legend_below(figure)
    return figure


def plot_comparison(summary: xr.Dataset, number: int) -> Figure:
    """Draw the figure with this `number`, from 7 to 10: some systems against a reference."""
    systems, reference = _COMPARISONS[number]
    measures = [BRIER_SKILL, *map(name_value, COST_LOSS[1:])]
    title = f"Fig. {number}. Improvement of {' and '.join(systems)} over {reference}, winter"
    note = f"{SIMULATED}. Corrections fitted on {summary.fit_on} cases" if number > 7 else SIMULATED
    figure, panels = new_figure(title, 2, 4, stand_in=note, sharex=True, sharey="row")

    def select(variable: str, measure: str, system: str) -> xr.DataArray:
        where = {"season": "winter", "measure": measure, "comparison": f"{system} over {reference}"}
        days = CENTRE_DAYS if system.startswith("MC") else slice(None)
        return summary[variable].sel(where).sel(lead=days)

    rows = (
        ("improvement", draw_indices, _INDEX),
        ("margin", draw_margins, f"Difference from {reference}"),
    )
    for row, (variable, draw, ylabel) in zip(panels.reshape(2, -1), rows, strict=True):
        for axes, measure in zip(row, measures, strict=True):
            curves = {
                SYSTEM_LABELS[system]: (select(variable, measure, system), SYSTEM_COLOURS[system])
                for system in systems
            }
            draw(axes, curves)
            axes.set(xlabel=LEAD, ylabel=ylabel)
            axes.label_outer()
    title_panels(panels, measures * 2)
    add_legend_below(figure)
    return figure
