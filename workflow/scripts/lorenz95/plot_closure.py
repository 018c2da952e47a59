"""Figs. 2 and 3: the closure, and the forecasts that it gives."""

import numpy as np

from bestmember.pipeline.job import current_job
from bestmember.plotting.style import BLUE, COLOURS, GREY, INK, VERMILION, legend_below, new_figure

job = current_job()
truth, closure = job.open("truth").isel(replicate=0), job.read("closure").isel(replicate=0)

figure, (axes,) = new_figure("Fig. 2. The closure of the fast variables", height=2.9)
shown = truth.isel(model_time=slice(None, None, max(1, truth.sizes["model_time"] // 700))).load()
axes.scatter(shown["x"], shown["coupling"], s=1.5, color=GREY, alpha=0.5, lw=0, rasterized=True)
x = np.array([shown["x"].min(), shown["x"].max()])
for name, alpha, beta, line in (
    ("Refitted", closure["alpha"].item(), closure["beta"].item(), {"color": BLUE}),
    ("Printed", job.params.alpha, job.params.beta, {"color": VERMILION, "linestyle": "--"}),
):
    label = f"{name}: α = {alpha:.4f}, β = {beta:.4f}".replace("-", "−")
    axes.plot(x, alpha * x + beta, label=label, **line)
axes.set(xlabel="$X_i$", ylabel=r"$-(c/b)\,\sum_j Y_{i,j}$")
legend_below(figure, columns=1)
job.write(figure, "fig02_closure")

examples = job.read("exact_starts")
title = "Fig. 3. Forecasts from exact initial states: the closure is the only error"
figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True, height=1.8)
for axes, start in zip(panels, examples["init"], strict=True):
    case = examples.sel(init=start)
    axes.plot(case["lead"], case["observed"], color=INK, label="Verification")
    axes.plot(case["lead"], case["forecast"], "--", color=COLOURS["best-guess"], label="Forecast")
    axes.set(title=f"Start at time {start.item():g}", xlabel="Lead (time units)", ylabel="$X_1$")
    axes.label_outer()
legend_below(figure)
job.write(figure, "fig03_exact_starts")
