"""Figs. S2 to S4: what the paper's samples could detect, its way of fitting, and other scores."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import BLUE, GREY, INK, legend_below, new_figure
from bestmember.studies.resolution.figures.panels import (
    LEAD,
    SYSTEM_COLOURS,
    curve,
    lettered,
    system_curves,
)


def detection(summary: xr.Dataset) -> Figure:
    """Fig. S2."""
    title = "Fig. S2. What samples of the paper's size could have detected"
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED, height=2.3)
    sizes = summary["cases"].to_numpy()
    for axes, cases in zip(panels, sizes, strict=False):
        contests = summary["detected"].isel(contest=summary["sample_size"] == cases)
        for contest in contests["contest"].to_numpy():
            curve(axes, 100 * contests.sel(contest=contest), label=contest.split(": ")[1])
        axes.set(
            xlabel=LEAD,
            ylabel="Samples with RMW ≤ 10 (%)",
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
    lettered(
        panels, [*(f"{sample} cases" for sample in samples), "HEPS over EPS, sample by sample"]
    )
    return figure


def fitting(summary: xr.Dataset) -> Figure:
    """Fig. S3."""
    winter = summary.sel(season="winter")
    title = "Fig. S3. The systems of Table 2 in winter, and what fitting on the scored cases adds"
    figure, panels = new_figure(title, 1, 2, stand_in=SIMULATED)
    systems = ["EPS", "HEPS", "MCEPS", *winter["corrected"].to_numpy()]
    system_curves(panels[0], winter["skill"].sel(system=systems), "system")
    system_curves(panels[1], winter["optimism"], "corrected")
    panels[0].set(xlabel=LEAD, ylabel="Brier skill score")
    panels[1].set(xlabel=LEAD, ylabel="Difference in Brier skill score")
    lettered(panels, [f"fitted on {summary.fit_on} cases", "39 scored cases less separate cases"])
    legend_below(figure, columns=8)
    return figure


def other_scores(summary: xr.Dataset) -> Figure:
    """Fig. S4."""
    winter = summary.sel(season="winter")
    title = "Fig. S4. The scores that the paper mentions and does not show, winter"
    figure, panels = new_figure(title, 1, 3, stand_in=SIMULATED, height=2.5)
    system_curves(panels[0], winter["skill"].sel(system=winter["compared"]))
    system_curves(panels[1], winter["roc_area"])
    for name in winter["raw"].to_numpy():
        points = winter["reliability"].sel(raw=name)
        issued = points.sel(total="probability", bound="value").to_numpy()
        frequency = points.sel(total="frequency").assign_coords(bin=issued)
        curve(panels[2], frequency, color=SYSTEM_COLOURS[name], marker="o", markersize=3)
    panels[2].plot([0, 1], [0, 1], color=INK, linewidth=0.6)
    panels[0].set(xlabel=LEAD, ylabel="Ranked probability skill score")
    panels[1].set(xlabel=LEAD, ylabel="Area under the ROC")
    panels[2].set(xlabel="Forecast probability", ylabel="Observed frequency")
    lettered(
        panels, ["three categories", "discrimination", f"reliability at day {summary.value_day}"]
    )
    legend_below(figure)
    return figure
