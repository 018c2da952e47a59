"""Figs. 3, 5, 9 and 10, for the simulated series and for the laser."""

from itertools import combinations

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.plotting import style
from bestmember.plotting.curves import band
from bestmember.plotting.style import BLUE, GREY, INK, PAGE, VERMILION, legend_below, new_figure
from bestmember.studies.perturbations.experiment.learned_model import LARGE_PROJECTION


def imperfect_model(series: xr.Dataset, note: str) -> Figure:
    """Fig. 3: the first replicate's example, and the singular vectors of every case."""
    title = "Fig. 3. In an imperfect model, the observed state is not the best one to start from"
    figure, (runs, angles) = new_figure(title, 1, 2, stand_in=note, height=2.8)
    first = series.isel(replicate=0)
    shown = first.isel(step=slice(int(first["example_steps"]) + 1))
    margin = float(first["tolerance"])
    runs.axhspan(-margin, margin, color=INK, alpha=0.15, linewidth=0, label="Tolerance")
    for name, colour, label in (
        ("forecast", BLUE, "Run from the observed state"),
        ("shadow", VERMILION, "Run from the shadow's start"),
    ):
        misfit = shown[f"example_{name}"] - shown["example_observed"]
        runs.plot(shown["step"], misfit, ".-", color=colour, label=label)
    runs.set(title="(a) Two runs of the model", xlabel="Readings since the start")
    runs.set_ylabel("Run less reading")
    angles.hist(series["singular_angle"].data.ravel(), np.linspace(0, 90, 19), color=GREY)
    angles.set(title="(b) The first singular vectors at the two starts", ylabel="Shadows")
    angles.set_xlabel("Angle between them (°)")
    legend_below(figure)
    return figure


def linear_fraction(series: xr.Dataset, note: str) -> Figure:
    """Fig. 5."""
    figure, (axes,) = new_figure("Fig. 5. Twins that still grow linearly", stand_in=note, height=3)
    for magnitude, colour in zip(series["magnitude"].data, (BLUE, VERMILION), strict=True):
        for steps, dashes in zip(series["optimisation"].data, ("-", "--", ":"), strict=True):
            linear = series["linear"].sel(magnitude=magnitude, optimisation=steps)
            share = linear.mean("start")
            error = np.sqrt(share * (1 - share) / linear.sizes["start"])
            label = f"Size {magnitude:g}, $t_{{opt}}$ = {steps}"
            band(
                axes,
                series["lead"],
                share,
                share - error,
                share + error,
                color=colour,
                ls=dashes,
                label=label,
            )
    axes.set(
        xlabel="Lead (readings)", ylabel="Fraction with Θ < 0.2", ylim=(0, 1.02), xlim=(0, None)
    )
    legend_below(figure, columns=2)
    return figure


def shadow(series: xr.Dataset, note: str) -> Figure:
    """Fig. 9."""
    steps, ensembles = int(series["example_steps"]), series["example_ensembles"].to_numpy()
    title = f"Fig. 9. A shadow of {steps} steps, among ensembles of {ensembles.shape[1]} members"
    figure, (axes, misfit) = new_figure(
        title, 2, stand_in=note, width=PAGE, height=1.9, sharex=True, height_ratios=(2, 1)
    )
    length = ensembles.shape[2] - 1
    shown = series.isel(step=slice(max(steps, length * len(ensembles)) + 6))
    step, observed = shown["step"], shown["example_observed"]
    margin = float(series["tolerance"])
    band(
        axes,
        step,
        observed,
        observed - margin,
        observed + margin,
        color=INK,
        lw=1,
        label=f"Readings ± {margin:g}",
    )
    for launch, members in enumerate(ensembles):
        ahead = length * launch + np.arange(1, length + 1)
        dots = {"color": BLUE, "alpha": 0.25, "markersize": 2, "markeredgewidth": 0}
        axes.plot(ahead, members[:, 1:].T, "o", **dots)
        axes.plot(
            ahead, members[:, 1:].mean(0), "+", color=BLUE, markersize=6, label="Ensemble mean"
        )
        axes.plot(
            ahead[0] - 1, observed[ahead[0] - 1], "o", color=BLUE, mfc="none", ms=7, label="Launch"
        )
    axes.plot(step, shown["example_shadow"], "--", color=VERMILION, linewidth=1.1, label="Shadow")
    axes.set(ylabel="Reading", xlim=(-0.5, step.max()))
    misfit.axhspan(-margin, margin, color=INK, alpha=0.15, linewidth=0)
    misfit.plot(step, shown["example_shadow"] - observed, ".--", color=VERMILION, linewidth=1.1)
    misfit.set(ylabel="Shadow less reading", ylim=(-3 * margin, 3 * margin))
    misfit.set_xlabel("Readings since the shadow's start")
    for panel in (axes, misfit):
        panel.axvline(steps, color=VERMILION, linewidth=0.6, label="End of the shadow")
    legend_below(figure, columns=5)
    return figure


def projections(series: xr.Dataset, note: str) -> Figure:
    """Fig. 10, with the shadows of every replicate."""
    title = "Fig. 10. Projections of the leading vectors onto the dream perturbation"
    figure, panels = new_figure(title, 1, 3, stand_in=note)
    chance = float(series["chance_projection"].mean())
    cases = series["projection"].stack(shadow=("replicate", "case"))
    large = cases.max("scheme") > LARGE_PROJECTION
    for axes, pair in zip(panels, combinations(series["scheme"].data, 2), strict=True):
        for kept, colour, label in ((large, BLUE, "Some vector over 0.8"), (~large, GREY, "Other")):
            points = cases.sel(scheme=list(pair)).isel(shadow=kept.data)
            axes.plot(*points.data, ".", color=colour, label=label)
        for line in (axes.axhline, axes.axvline):
            line(LARGE_PROJECTION, color=INK, linewidth=0.6, linestyle="--")
        axes.plot(chance, chance, "X", color=style.ORANGE, ms=7, label="Mean of a random direction")
        axes.plot([0, 1], [0, 1], color=GREY, linewidth=0.6)
        axes.set(xlabel=pair[0].capitalize(), ylabel=pair[1].capitalize())
    legend_below(figure)
    return figure
