"""Figs. 2, S1, S2 and S4, on Lorenz-63 and the Moore-Spiegel system."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.perturbations.twins import twin_statistics
from bestmember.plotting.curves import replicate_band, replicate_curves
from bestmember.plotting.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    VERMILION,
    legend_below,
    new_figure,
)
from bestmember.studies.perturbations.experiment.attractors import SYSTEM_TITLES
from bestmember.studies.perturbations.experiment.perfect import growth_error, relative_error


def evolving_circles(circles: xr.Dataset) -> Figure:
    """Fig. 2."""
    time = circles["circle_time"].item()
    title = f"Figs. 1, 2 and 4. Circles about a Lorenz-63 state, {time:g} time units on"
    figure, panels = new_figure(title, 1, 3)
    for axes, radius in zip(panels, circles["radius"].to_numpy(), strict=True):
        one = circles.sel(radius=radius)
        axes.plot(*one["circle"].T, color=GREY, linewidth=0.8, label="Start")
        axes.plot(*one["linear_image"].T, "--", color=BLUE, label="Linear image")
        axes.plot(*one["image"].T, color=VERMILION, label="True image")
        theta = _twins(axes, one["image"].to_numpy())
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(title=f"Radius {radius:g}: Θ = {theta:.2f}", xlabel="First singular direction")
    panels[0].set_ylabel("Second singular direction")
    legend_below(figure, columns=5)
    return figure


def _twins(axes: Axes, image: np.ndarray) -> float:
    """Draw the pair that starts along the first singular vector, and return its Θ in this plane."""
    plus, minus = image[[0, len(image) // 2]]
    axes.plot(*np.transpose([plus, (0, 0), minus]), "o-", color=INK, lw=0.6, ms=3, label="Twins")
    axes.plot(*np.transpose([(0, 0), plus + minus]), color=GREEN, lw=2.2, label="δ⁺ + δ⁻")
    for name, end in (("δ⁺", plus), ("δ⁻", minus)):
        axes.annotate(name, end, (0, 6), textcoords="offset points", ha="center")
    return float(twin_statistics(plus, minus).theta)


def accountability(perfect: xr.Dataset) -> Figure:
    """Fig. S1."""
    title = "Fig. S1. Only a perfect ensemble's error keeps falling with its size"
    labels = {"xlabel": "Members", "ylabel": "Error over one member's"}
    return _by_scheme(title, relative_error(perfect), "size", xscale="log", yscale="log", **labels)


def pairs(perfect: xr.Dataset) -> Figure:
    """Fig. S2."""
    title = "Fig. S2. How well a pair follows the growth of the true spread"
    labels = {"xlabel": "Lead (time units)", "ylabel": "Error in growth (doublings)"}
    error = growth_error(perfect)
    every = max(1, error.sizes["lead"] // 10)
    return _by_scheme(title, error.isel(lead=slice(None, None, every)), "lead", **labels)


def assimilation(fits: xr.Dataset) -> Figure:
    """Fig. S4."""
    title = "Fig. S4. Variational assimilation against shadowing, in Lorenz-63"
    figure, panels = new_figure(title, 1, 3, stand_in=SIMULATED, height=2.6)
    example = fits.sel(model="imperfect").isel(replicate=0)
    example = example.isel(
        case=int(example["steps_within"].sel(fit="shadow").argsort()[example.sizes["case"] // 2])
    )
    for fit, colour in (("shadow", VERMILION), ("variational", BLUE)):
        for axes, model in zip(panels, fits["model"].to_numpy(), strict=False):
            within = fits["steps_within"].sel(fit=fit, model=model)
            replicate_band(
                axes,
                (within >= fits["step"]).mean("case"),
                "step",
                color=colour,
                label=fit.capitalize(),
            )
            axes.set(
                title=f"{model.capitalize()} model",
                ylabel="Share still within the tolerance",
                ylim=(-0.02, 1.02),
            )
        panels[2].plot(example["step"], example["misfit"].sel(fit=fit), color=colour)
    panels[2].axhline(
        fits["tolerance"], color=INK, linewidth=0.6, linestyle="--", label="Tolerance"
    )
    panels[2].set(title="The median imperfect case", ylabel="Largest misfit", yscale="log")
    for axes in panels:
        axes.set_xlabel("Observation")
    legend_below(figure)
    return figure


def _by_scheme(title: str, values: xr.DataArray, dim: str, **axis: str) -> Figure:
    """A panel for each system, with a curve along `dim` for each scheme."""
    figure, panels = new_figure(title, 1, 2, stand_in=SIMULATED, height=3.1)
    for axes, (system, label) in zip(panels, SYSTEM_TITLES.items(), strict=True):
        lines = {name: {"color": COLOURS[name], "label": name} for name in values["scheme"].data}
        replicate_curves(axes, values.sel(system=system), dim, lines)
        axes.set(title=label, **axis)
    legend_below(figure)
    return figure
