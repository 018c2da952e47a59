"""The counterparts of Smith and Gilmour's Figs. 3, 5, 9 and 10, for a stand-in for the annulus.

Each function takes the result of `SeriesExperiment.run`, and a note that names the stand-in.
"""

from itertools import combinations

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.plotting.curves import draw_band
from bestmember.plotting.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PAGE,
    SKY,
    VERMILION,
    add_legend_below,
    new_figure,
)
from bestmember.studies.perturbations.experiment.learned_model import LARGE_PROJECTION


def plot_imperfect_model(series: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 3: forecasts and singular vectors at an observed state and a shadow's start."""
    title = "Fig. 3. The paper's sketch as an experiment: the observed state is not the best start"
    figure, (misfits, angles) = new_figure(title, 1, 2, stand_in=note, height=2.8)
    first = series.isel(replicate=0)
    example = first.isel(step=slice(int(first["example_steps"]) + 1))
    tolerance = float(first["tolerance"])
    misfits.axhspan(-tolerance, tolerance, color=INK, alpha=0.15, linewidth=0, label="Tolerance")
    for name, colour, label in (
        ("forecast", BLUE, "Forecast from the observed state"),
        ("shadow", VERMILION, "Forecast from the shadow's start"),
    ):
        misfit = example[f"example_{name}"] - example["example_observed"]
        misfits.plot(example["step"], misfit, ".-", color=colour, label=label)
    misfits.set(title="(a) Two forecasts by the imperfect model", xlabel="Steps since the start")
    misfits.set_ylabel("Forecast less observation")
    angles.hist(series["singular_angle"].data.ravel(), np.linspace(0, 90, 19), color=GREY)
    angles.set(title="(b) The first singular vectors at the two starts", ylabel="Number of shadows")
    angles.set_xlabel("Angle between them (°)")
    add_legend_below(figure)
    return figure


def plot_linear_fraction(series: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 5: the share of twins that still grow linearly, over all replicates."""
    figure, (axes,) = new_figure("Fig. 5. Twins that still grow linearly", stand_in=note, height=3)
    starts = series.sizes["replicate"] * series.sizes["start"]
    for magnitude, colour in zip(series["magnitude"].data, (BLUE, VERMILION), strict=True):
        for steps, dashes in zip(series["optimisation"].data, ("-", "--", ":"), strict=True):
            linear = series["linear"].sel(magnitude=magnitude, optimisation=steps)
            share = linear.mean(["replicate", "start"])
            error = np.sqrt(share * (1 - share) / starts)
            label = f"Magnitude {magnitude:g}, $t_{{opt}}$ = {steps}"
            line = {"color": colour, "ls": dashes, "label": label}
            draw_band(axes, series["lead"], share, share - error, share + error, **line)
    axes.set(xlabel="Lead (steps)", ylabel="Fraction with Θ < 0.2", ylim=(0, 1.02), xlim=(0, None))
    add_legend_below(figure, columns=2)
    return figure


def plot_shadow(series: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 9: the first replicate's median shadow and four ensembles, and their misfits."""
    example = series.isel(replicate=0)
    steps, ensembles = int(example["example_steps"]), example["example_ensembles"].to_numpy()
    launches, members, length = ensembles[..., 1:].shape
    title = f"Fig. 9. A shadow of {steps} steps, among ensembles of {members} members"
    figure, (values, misfits) = new_figure(
        title, 2, stand_in=note, width=PAGE, height=2.2, sharex=True
    )
    example = example.isel(step=slice(max(steps, length * launches) + 3))
    step, observed = example["step"].to_numpy(), example["example_observed"].to_numpy()
    tolerance = float(example["tolerance"])
    values.plot(step, observed, color=INK, linewidth=1, label="Observations")
    misfits.axhspan(-tolerance, tolerance, color=INK, alpha=0.15, linewidth=0, label="Tolerance")
    # Members are set side by side, so that a tight ensemble is a visible bar and not one dot.
    aside = np.linspace(-0.3, 0.3, members)[:, None]
    for axes, reference in ((values, np.zeros_like(observed)), (misfits, observed)):
        for launch, forecast in enumerate(ensembles):
            start = length * launch
            ahead = start + np.arange(1, length + 1)
            readings = forecast[:, 1:] - reference[ahead]
            dots = {"s": 3, "color": SKY, "linewidths": 0, "zorder": 1.5}
            axes.scatter(ahead + aside, readings, label="Ensemble members", **dots)
            axes.plot(ahead, readings.mean(0), "+", color=BLUE, ms=7, label="Ensemble mean")
            ring = {"color": BLUE, "mfc": "none", "ms": 9, "label": "Start of an ensemble"}
            axes.plot(start, observed[start] - reference[start], "o", **ring)
        shadow = example["example_shadow"] - reference
        axes.plot(step, shadow, "--", color=VERMILION, linewidth=1.2, label="ι-shadow")
        axes.axvline(steps, color=VERMILION, linewidth=0.6, label="End of the shadow")
    values.set(ylabel="Reading", xlim=(-0.5, step.max()))
    misfits.set(xlabel="Steps since the shadow's start", ylabel="Forecast less observation")
    misfits.set_ylim(-8 * tolerance, 8 * tolerance)
    add_legend_below(figure)
    return figure


def plot_projections(series: xr.Dataset, note: str) -> Figure:
    """Draw Fig. 10: pairs of leading vectors' projections onto every dream perturbation."""
    title = "Fig. 10. Projections of the leading vectors onto the dream perturbation"
    figure, panels = new_figure(title, 1, 3, stand_in=note)
    chance = float(series["chance_projection"].mean())
    cases = series["projection"].stack(shadow=("replicate", "case"))
    large = cases.max("scheme") > LARGE_PROJECTION
    for axes, pair in zip(panels, combinations(series["scheme"].data, 2), strict=True):
        for kept, colour, label in (
            (large, BLUE, "One of the three projects by over 0.8"),
            (~large, GREY, "None does"),
        ):
            points = cases.sel(scheme=list(pair)).isel(shadow=kept.data)
            axes.plot(*points.data, ".", color=colour, label=label)
        for line in (axes.axhline, axes.axvline):
            line(LARGE_PROJECTION, color=INK, linewidth=0.6, linestyle="--")
        axes.plot(chance, chance, "X", color=ORANGE, ms=7, label="Mean of a random direction")
        axes.plot([0, 1], [0, 1], color=GREY, linewidth=0.6)
        axes.set(xlabel=f"{pair[0].capitalize()} vector", ylabel=f"{pair[1].capitalize()} vector")
    add_legend_below(figure)
    return figure
