"""The figures that only the Lorenz-95 study has: Fig. 2, and ours on the closure and the appendix.

Its other figures are those of every twin experiment, in `twin/figures.py`.
"""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.plotting.curves import set_doubling_axis
from bestmember.plotting.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    VERMILION,
    add_legend_below,
    new_figure,
)
from bestmember.studies.lorenz95.experiment.short_samples import RINGS


def plot_closure(truth: xr.Dataset, fitted: xr.Dataset, *, alpha: float, beta: float) -> Figure:
    """Draw Fig. 2: the first replicate's fitted closure, beside the printed `alpha` and `beta`."""
    truth, fitted = truth.isel(replicate=0), fitted.isel(replicate=0)
    figure, (axes,) = new_figure("Fig. 2. The closure of the fast variables", height=2.9)
    step = max(1, truth.sizes["model_time"] // 700)
    dots = truth.isel(model_time=slice(None, None, step)).load()
    axes.scatter(dots["x"], dots["coupling"], s=1.5, color=GREY, alpha=0.5, lw=0, rasterized=True)
    x = np.array([dots["x"].min(), dots["x"].max()])
    for name, slope, intercept, line in (
        ("Refitted", fitted["alpha"].item(), fitted["beta"].item(), {"color": BLUE}),
        ("Printed", alpha, beta, {"color": VERMILION, "linestyle": "--"}),
    ):
        label = f"{name}: α = {slope:.4f}, β = {intercept:.4f}".replace("-", "−")
        axes.plot(x, slope * x + intercept, label=label, **line)
    axes.set(xlabel="$X_i$", ylabel=r"Coupling, $-(c/b)\,\Sigma_j\,Y_{i,j}$")
    add_legend_below(figure, columns=1)
    return figure


def plot_short_samples(closures: xr.Dataset) -> Figure:
    """Draw Fig. S2: the printed closure among the fits of `fit_short_samples`."""
    title = "Fig. S2. The printed closure among fits to short samples"
    figure, panels = new_figure(title, 1, closures.sizes["points"], sharex=True, sharey=True)
    for axes, points in zip(panels, closures["points"].data, strict=True):
        axes.text(0.03, 0.2, "Share as far off:", size=7, transform=axes.transAxes)
        for (rings, label), colour, y in zip(
            RINGS.items(), (BLUE, ORANGE), (0.12, 0.04), strict=True
        ):
            fits = closures.sel(fast_rings=rings, points=points)
            dots = {"s": 3, "color": colour, "alpha": 0.5, "lw": 0, "rasterized": True}
            axes.scatter(fits["alpha"], fits["beta"], **dots)
            axes.plot([], [], "o", color=colour, label=label)
            share = f"{100 * fits['chance'].item():.1f}%"
            axes.text(0.03, y, share, color=colour, weight="bold", transform=axes.transAxes)
        axes.plot(
            closures.printed_alpha, closures.printed_beta, "X", color=INK, ms=7, label="Printed"
        )
        axes.set(title=f"{points} points of one X", xlabel="Slope α", ylabel="Intercept β")
        axes.label_outer()
    add_legend_below(figure)
    return figure


def plot_identification(chances: xr.Dataset) -> Figure:
    """Draw Fig. A1: the chance of identifying the true best member, by eq. A5 and by simulation."""
    chances, m = chances.mean("replicate"), chances["dimensions"].to_numpy()
    sizes, ratios = chances["size"].data, chances["ratio"].data
    title = "Fig. A1. The chance of identifying the true best member"
    figure, panels = new_figure(title, len(sizes), len(ratios), sharex=True, sharey=True)
    for row, size in zip(panels.reshape(len(sizes), -1), sizes, strict=True):
        for axes, ratio in zip(row, ratios, strict=True):
            one = chances.sel(size=size, ratio=ratio)
            axes.plot(m, one["eq_a5"], color=INK, label="The approximation, eq. A5")
            axes.plot(m, one["eq_a2"], "--", color=ORANGE, label="Simulated: mean of eq. A2")
            label = "Simulated: the nearest member is the true one"
            axes.plot(m, one["found"], "o", color=BLUE, label=label)
            set_doubling_axis(axes, m)
            axes.set(title=f"N = {size} members, Ω/σ = {ratio:g}", ylabel="Probability")
            axes.set(xlabel="Variables compared, m")
            axes.label_outer()
    add_legend_below(figure)
    return figure
