"""Figs. 1 to 3, 5, 11 and 12: EPS and HEPS as curves."""

from itertools import product

from bestmember.claims.stand_ins import SIMULATED
from bestmember.pipeline.job import current_job
from bestmember.plotting.style import INK, legend_below, new_figure
from bestmember.studies.resolution import drawing
from bestmember.studies.resolution.drawing import EVENT_TITLES, LEAD, SYSTEM_COLOURS, lettered

job = current_job()
summary = job.read("summary")
seasons = summary["season"].to_numpy()

quantities = {"control": "control", "spread": "members with the control", "mean": "ensemble mean"}
title = "Fig. 1. Anomaly correlation of the control, the spread and the ensemble mean"
figure, panels = new_figure(title, 3, 2, stand_in=SIMULATED, sharex=True, sharey="row")
for axes, (quantity, season) in zip(panels, product(quantities, seasons), strict=True):
    part = summary.sel(quantity=quantity, season=season)
    drawing.system_curves(axes, part["correlation"])
    axes.set(xlabel=LEAD, ylabel="Anomaly correlation")
    axes.label_outer()
    drawing.rmw_curves(axes, part["correlation_rmw"], labelled=season == seasons[-1])
lettered(panels, [f"{season}: {text}" for text, season in product(quantities.values(), seasons)])
legend_below(figure, columns=5)
job.write(figure, "fig01_anomaly_correlation")

grid = list(product(EVENT_TITLES, seasons))
titles = [f"{season}: anomaly {EVENT_TITLES[event]}" for event, season in grid]
for number, region, place in ((2, "ring", "the whole ring"), (3, "sector", "a sector")):
    title = f"Fig. {number}. Brier skill over {place}"
    figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED, sharex=True, sharey=True)
    for axes, (event, season) in zip(panels, grid, strict=True):
        part = summary.sel(event=event, season=season, region=region)
        drawing.system_curves(axes, part["brier_skill"])
        axes.set(xlabel=LEAD, ylabel="Brier skill score")
        axes.label_outer()
        drawing.rmw_curves(axes, part["brier_rmw"], labelled=season == seasons[-1])
    lettered(panels, titles)
    legend_below(figure, columns=5)
    job.write(figure, f"fig0{number}_brier_skill_{region}")

title = f"Fig. 5. Potential economic value at day {summary.value_day}"
figure, panels = new_figure(title, 2, 2, stand_in=SIMULATED, sharex=True, sharey=True)
for axes, (event, season) in zip(panels, grid, strict=True):
    drawing.system_curves(axes, summary["value"].sel(event=event, season=season))
    axes.set(xlabel="Cost-loss ratio C/L", ylabel="Value V")
    axes.label_outer()
drawing.cost_loss_axis(panels[0])
lettered(panels, titles)
legend_below(figure)
job.write(figure, "fig05_value")

winter = summary.sel(season="winter")
title = "Fig. 11. Brier skill as a fraction of a perfect ensemble's, winter"
figure, (axes,) = new_figure(title, stand_in=SIMULATED)
drawing.system_curves(axes, winter["perfect_fraction"], "raw")
axes.set(xlabel=LEAD, ylabel="BSS / BSS of eq. 4")
axes.legend(loc="lower left")
job.write(figure, "fig11_fraction_of_perfect")

title = "Fig. 12. HEPS's gain in Brier skill over the gain that its control explains, winter"
figure, (axes,) = new_figure(title, stand_in=SIMULATED)
drawing.curve(axes, winter["gain_ratio"], color=SYSTEM_COLOURS["HEPS"], marker="o")
axes.axhline(1, color=INK, linewidth=0.6)
axes.set(xlabel=LEAD, ylabel="Ratio I of eq. 5")
job.write(figure, "fig12_gain_ratio")
