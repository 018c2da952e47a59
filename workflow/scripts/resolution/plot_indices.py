"""Figs. 4 and 6 to 10: the relative improvement index, as bars."""

import numpy as np
from matplotlib import colormaps

from bestmember.claims.stand_ins import SIMULATED
from bestmember.pipeline.job import current_job
from bestmember.plotting import style
from bestmember.plotting.style import legend_below, new_figure
from bestmember.studies.resolution.drawing import LEAD, SYSTEM_COLOURS, index_bars, lettered

job = current_job()
summary = job.read("summary")
skill, *values = summary["measure"].to_numpy()

by_season: dict[str, tuple] = {
    "fig04_improvement": (
        "Fig. 4. Relative improvement of HEPS over EPS, for single and probability forecasts",
        summary["product_improvement"].rename(product="bar"),
        [style.GREY, style.GREEN, style.VERMILION, style.ORANGE, style.BLUE],
    ),
    "fig06_value_improvement": (
        "Fig. 6. Relative improvement of HEPS over EPS in value",
        summary["improvement"]
        .sel(comparison="HEPS over EPS", measure=values)
        .rename(measure="bar"),
        colormaps["Blues"](np.linspace(0.3, 0.85, len(values))),
    ),
}
for name, (title, indices, colours) in by_season.items():
    figure, panels = new_figure(title, 2, 1, stand_in=SIMULATED, width=style.PAGE, sharex=True)
    for axes, season in zip(panels, summary["season"].to_numpy(), strict=True):
        bars = zip(indices["bar"].to_numpy(), colours, strict=True)
        index_bars(axes, {bar: (indices.sel(season=season, bar=bar), c) for bar, c in bars})
        axes.set(xlabel=LEAD, ylabel="RI (%); 100 is one day")
        axes.label_outer()
    lettered(panels, summary["season"].to_numpy().tolist())
    legend_below(figure, columns=3)
    job.write(figure, name)

comparisons = {
    "fig07_multi_centre": (7, ["HEPS", "MCEPS"], "EPS"),
    "fig08_gaussian_control": (8, ["HEPS-bias", "HCG"], "HEPS"),
    "fig09_gaussian_ensembles": (9, ["HEPSG", "MCEPSG"], "HEPS-bias"),
    "fig10_corrected_resolution": (10, ["HEPSG"], "EPSG"),
}
measures = [skill, *values[1:]]
winter = summary["improvement"].sel(season="winter")
for name, (number, systems, reference) in comparisons.items():
    title = (
        f"Fig. {number}. Relative improvement of {' and '.join(systems)} over {reference}, winter"
    )
    fits = f". Corrections fitted on {summary.fit_on} cases" if number > 7 else ""
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED + fits, sharex=True)
    for axes, measure in zip(panels, measures, strict=True):
        over = {s: winter.sel(measure=measure, comparison=f"{s} over {reference}") for s in systems}
        index_bars(axes, {s: (index, SYSTEM_COLOURS[s]) for s, index in over.items()})
    for axes in panels[::2]:
        axes.set_ylabel("RI (%); 100 is one day")
    for axes in panels[2:]:
        axes.set_xlabel(LEAD)
    lettered(panels, measures)
    legend_below(figure)
    job.write(figure, name)
