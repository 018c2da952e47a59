"""Figs. S2 to S4 and S7: what the paper could detect, how it fitted, and what it left out.

Each function takes the result of `summarise_for_figures`.
"""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import BLUE, GREY, INK, add_legend_below, new_figure
from bestmember.studies.resolution.figures.panels import (
    LEAD,
    SYSTEM_COLOURS,
    draw_curve,
    draw_dodged_systems,
    draw_systems,
    title_panels,
)


def plot_detection(summary: xr.Dataset) -> Figure:
    """Draw Fig. S2: what the paper's rank test finds in many samples of the paper's size."""
    title = "Fig. S2. What samples of the paper's size could have detected"
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED, height=2.3)
    sizes = summary["cases"].to_numpy()
    for axes, cases in zip(panels, sizes, strict=False):
        contests = summary["detected"].isel(contest=summary["sample_size"] == cases)
        for contest in contests["contest"].to_numpy():
            draw_curve(axes, 100 * contests.sel(contest=contest), label=contest.split(": ")[1])
        if not contests.any():
            axes.text(0.5, 0.4, "No sample, on any day", ha="center", transform=axes.transAxes)
        axes.set(
            xlabel=LEAD,
            ylabel="Samples in which the rank\ntest finds a difference (%)",
            ylim=(-2, 128),
            yticks=range(0, 101, 20),
        )
        axes.legend(fontsize=6, ncols=2, loc="upper left", columnspacing=1, handlelength=1.2)
    seasons = summary["sample_season"].to_numpy()
    for row, (cases, season) in enumerate(zip(sizes, seasons, strict=True)):
        hours = summary["sample_gain"].sel(cases=cases).dropna("sample")
        jitter = np.linspace(-0.2, 0.2, hours.size)
        panels[3].plot(hours, row + jitter, ".", color=GREY, label="One sample")
        value, low, high = summary["gain"].sel(season=season)
        panels[3].plot([low, high], [row, row], color=BLUE, linewidth=2)
        panels[3].plot(value, row, "o", color=BLUE, label="All cases")
    samples = [f"{cases} {season}" for cases, season in zip(sizes, seasons, strict=True)]
    panels[3].set_yticks(range(len(sizes)), samples)
    panels[3].set(xlabel="Gain in Brier skill, days 5 to 7 (hours)", ylim=(len(sizes) - 0.5, -1))
    panels[3].legend(*(part[:2] for part in panels[3].get_legend_handles_labels()), ncols=2, loc=9)
    title_panels(
        panels, [*(f"{sample} cases" for sample in samples), "HEPS over EPS, sample by sample"]
    )
    return figure


def plot_fitting(summary: xr.Dataset) -> Figure:
    """Draw Fig. S3: all eight systems, and the bias correction fitted in and out of sample."""
    winter = summary.sel(season="winter")
    title = "Fig. S3. The systems of Table 2 in winter, and how much of a correction is overfitting"
    figure, panels = new_figure(title, 1, 2, stand_in=SIMULATED, height=3.5)
    systems = ["EPS", "MCEPS", *winter["corrected"].to_numpy()]
    draw_dodged_systems(panels[0], winter["skill_over_heps"].sel(system=systems), "system")
    for fit, dashes, label in (
        ("scored", "-", "Bias of the 39 scored cases, as in the paper"),
        ("separate", "--", "Bias of other cases"),
    ):
        colour = SYSTEM_COLOURS["HEPS-bias"] if fit == "scored" else INK
        draw_curve(
            panels[1], winter["bias_gain"].sel(fit=fit), color=colour, ls=dashes, label=label
        )
    panels[1].axhline(0, color=INK, linewidth=0.6)
    for axes, columns in zip(panels, (2, 1), strict=True):
        axes.set(xlabel=LEAD, ylabel="Brier skill less raw HEPS's")
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17)}
        axes.legend(ncols=columns, columnspacing=1, fontsize=6.5, handlelength=1.6, **below)
    title_panels(panels, [f"fitted on {summary.fit_on} cases", "HEPS-bias, fitted both ways"])
    return figure


def plot_centres(summary: xr.Dataset) -> Figure:
    """Draw Fig. S7: the margins over MCEPS under each guess at the other centres' analyses."""
    margins = summary["centre_margin"]
    title = "Fig. S7. The verdicts on MCEPS under each guess at the other centres' analyses"
    figure, panels = new_figure(title, 1, 3, stand_in=SIMULATED, sharey=True)
    correlations = margins["analysis_correlation"].to_numpy()
    for axes, contest in zip(panels, margins["centre_contest"].to_numpy(), strict=True):
        for correlation in correlations:
            one = margins.sel(centre_contest=contest, analysis_correlation=correlation)
            draw_curve(
                axes, one, marker="o", label=f"Correlation with ECMWF's error: {correlation:g}"
            )
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.set(xlabel="Their analysis error over ECMWF's", xticks=margins["analysis_ratio"].data)
    panels[0].set_ylabel("Margin in Brier skill\n(positive in the paper)")
    title_panels(panels, margins["centre_contest"].to_numpy().tolist())
    add_legend_below(figure, columns=3)
    return figure


def plot_other_scores(summary: xr.Dataset) -> Figure:
    """Draw Fig. S4: ranked probability skill, the area under the ROC, and reliability."""
    winter = summary.sel(season="winter")
    title = "Fig. S4. Two scores that the paper mentions and does not show, and reliability; winter"
    figure, panels = new_figure(title, 1, 3, stand_in=SIMULATED, height=2.5)
    draw_systems(panels[0], winter["skill"].sel(system=winter["compared"]))
    draw_systems(panels[1], winter["roc_area"])
    for name in winter["raw"].to_numpy():
        points = winter["reliability"].sel(raw=name)
        issued = points.sel(total="probability", bound="value").to_numpy()
        frequency = points.sel(total="frequency").assign_coords(bin=issued)
        draw_curve(panels[2], frequency, color=SYSTEM_COLOURS[name], marker="o", markersize=3)
    panels[2].plot([0, 1], [0, 1], color=INK, linewidth=0.6)
    panels[0].set(xlabel=LEAD, ylabel="Ranked probability skill score")
    panels[1].set(xlabel=LEAD, ylabel="Area under the ROC")
    panels[2].set(xlabel="Forecast probability", ylabel="Observed frequency")
    title_panels(
        panels, ["three categories", "discrimination", f"reliability at day {summary.value_day}"]
    )
    add_legend_below(figure)
    return figure
