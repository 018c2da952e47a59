"""Our Figs. S1, S2 and S4, on Lorenz-63 and the Moore-Spiegel system."""

import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.curves import draw_replicate_band, draw_replicate_curves
from bestmember.plotting.style import (
    BLUE,
    COLOURS,
    INK,
    VERMILION,
    add_legend_below,
    new_figure,
)
from bestmember.studies.perturbations.experiment.perfect import growth_error, relative_error
from bestmember.studies.perturbations.labels import SCHEME_LABELS, SYSTEM_LABELS


def plot_accountability(perfect: xr.Dataset) -> Figure:
    """Draw Fig. S1: each scheme's distance from the true distribution, by ensemble size."""
    title = "Fig. S1. Only a perfect ensemble's error keeps falling with its size"
    labels = {"xlabel": "Members", "ylabel": "Relative error"}
    return _plot_by_scheme(
        title, relative_error(perfect), "size", xscale="log", yscale="log", **labels
    )


def plot_pairs(perfect: xr.Dataset) -> Figure:
    """Draw Fig. S2: each scheme's error in the growth of the spread, by lead."""
    title = "Fig. S2. How well an ensemble of two follows the growth of the true spread"
    labels = {"xlabel": "Lead (time units)", "ylabel": "Error in growth (doublings)"}
    error = growth_error(perfect)
    every = max(1, error.sizes["lead"] // 10)
    return _plot_by_scheme(title, error.isel(lead=slice(None, None, every)), "lead", **labels)


def plot_assimilation(fits: xr.Dataset) -> Figure:
    """Draw Fig. S4: how long shadows and variational fits stay near the observations."""
    title = "Fig. S4. Variational assimilation against shadowing, in Lorenz-63"
    figure, panels = new_figure(title, 1, 3, stand_in=SIMULATED, height=2.6)
    example = fits.sel(model="imperfect").isel(replicate=0)
    example = example.isel(
        case=int(example["steps_within"].sel(fit="shadow").argsort()[example.sizes["case"] // 2])
    )
    for fit, colour, label in (
        ("shadow", VERMILION, "ι-shadow"),
        ("variational", BLUE, "Variational assimilation"),
    ):
        for axes, model in zip(panels, fits["model"].to_numpy(), strict=False):
            within = fits["steps_within"].sel(fit=fit, model=model)
            draw_replicate_band(
                axes,
                (within >= fits["step"]).mean("case"),
                "step",
                color=colour,
                label=label,
            )
            axes.set(
                title=f"{model.capitalize()} model",
                ylabel="Share still within the tolerance",
                ylim=(-0.02, 1.02),
            )
        panels[2].plot(example["step"], example["misfit"].sel(fit=fit), color=colour)
    end = int(example["steps_within"].sel(fit="shadow"))
    panels[2].axvspan(0, end, color=INK, alpha=0.12, linewidth=0, label="Stretch that is shadowed")
    panels[2].axhline(
        fits["tolerance"], color=INK, linewidth=0.6, linestyle="--", label="Tolerance"
    )
    panels[2].set(title="One window, imperfect model", ylabel="Largest misfit", yscale="log")
    for axes in panels:
        axes.set_xlabel("Observation")
    add_legend_below(figure)
    return figure


def _plot_by_scheme(title: str, values: xr.DataArray, dim: str, **axis: str) -> Figure:
    """Draw a panel for each system, with a curve along `dim` for each scheme."""
    figure, panels = new_figure(title, 1, 2, stand_in=SIMULATED, height=3.1)
    lines = {
        name: {"color": COLOURS[name], "label": SCHEME_LABELS[name]}
        for name in values["scheme"].data
    }
    for axes, (system, label) in zip(panels, SYSTEM_LABELS.items(), strict=True):
        draw_replicate_curves(axes, values.sel(system=system), dim, lines)
        axes.set(title=label, **axis)
    add_legend_below(figure)
    return figure
