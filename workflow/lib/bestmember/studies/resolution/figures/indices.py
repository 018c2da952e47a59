"""Figs. 4 and 6 to 10: the relative improvement index."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    legend_below,
    new_figure,
)
from bestmember.studies.resolution.experiment.prediction_systems import CENTRE_DAYS
from bestmember.studies.resolution.figures.panels import (
    LEAD,
    SYSTEM_COLOURS,
    index_curves,
    lettered,
)

#: By figure number: the systems, and the reference that they improve on.
_COMPARISONS = {
    7: (["HEPS", "MCEPS"], "EPS"),
    8: (["HEPS-bias", "HCG"], "HEPS"),
    9: (["HEPSG", "MCEPSG"], "HEPS-bias"),
    10: (["HEPSG"], "EPSG"),
}


def by_product(summary: xr.Dataset) -> Figure:
    """Fig. 4."""
    title = "Fig. 4. Relative improvement of HEPS over EPS, for single and probability forecasts"
    indices = summary["product_improvement"].rename(product="curve")
    return _by_season(title, indices, [GREY, GREEN, VERMILION, ORANGE, BLUE])


def by_user(summary: xr.Dataset) -> Figure:
    """Fig. 6."""
    title = "Fig. 6. Relative improvement of HEPS over EPS in value"
    _, *values = summary["measure"].to_numpy()
    indices = summary["improvement"].sel(comparison="HEPS over EPS", measure=values)
    colours = colormaps["Blues"](np.linspace(0.4, 1, len(values)))
    return _by_season(title, indices.rename(measure="curve"), list(colours))


def comparison(summary: xr.Dataset, number: int) -> Figure:
    """One of Figs. 7 to 10."""
    systems, reference = _COMPARISONS[number]
    skill, _, *values = summary["measure"].to_numpy()
    measures = [skill, *values]
    winter = summary["improvement"].sel(season="winter")
    title = (
        f"Fig. {number}. Relative improvement of {' and '.join(systems)} over {reference}, winter"
    )
    fits = f". Corrections fitted on {summary.fit_on} cases" if number > 7 else ""
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED + fits, sharex=True)
    for axes, measure in zip(panels, measures, strict=True):
        over = {s: winter.sel(measure=measure, comparison=f"{s} over {reference}") for s in systems}
        over |= {s: over[s].sel(lead=CENTRE_DAYS) for s in systems if s.startswith("MC")}
        index_curves(axes, {s: (index, SYSTEM_COLOURS[s]) for s, index in over.items()})
    for axes in panels[::2]:
        axes.set_ylabel("RI (%); 100 is one day")
    for axes in panels[2:]:
        axes.set_xlabel(LEAD)
    lettered(panels, measures)
    legend_below(figure)
    return figure


def _by_season(title: str, indices: xr.DataArray, colours: Sequence[Any]) -> Figure:
    """A panel for each season, with a colour for each `curve`."""
    figure, panels = new_figure(title, 1, 2, stand_in=SIMULATED, height=3, sharey=True)
    for axes, season in zip(panels, indices["season"].to_numpy(), strict=True):
        curves = zip(indices["curve"].to_numpy(), colours, strict=True)
        index_curves(
            axes, {name: (indices.sel(season=season, curve=name), c) for name, c in curves}
        )
        axes.set(xlabel=LEAD, ylabel="RI (%); 100 is one day")
        axes.label_outer()
    lettered(panels, indices["season"].to_numpy().tolist())
    legend_below(figure, columns=5)
    return figure
