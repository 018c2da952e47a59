"""Fig. S1, which asks whether more members or more resolution is the better buy."""

from itertools import product

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import SIMULATED
from bestmember.plotting.style import add_legend_below, new_figure
from bestmember.studies.resolution.figures.panels import draw_curve, title_panels


def plot_skill_against_cost(summary: xr.Dataset) -> Figure:
    """Draw Fig. S1: each ensemble's skill against its computing cost, from `compare_costs`."""
    days = (2, 5, 8)
    growth = {1: "cost ∝ N", 3: "cost ∝ N³"}
    grid = list(product(growth, days))
    members = ", ".join(map(str, summary["members"].to_numpy()))

    title = (
        f"Fig. S1. More members or more resolution? Every ensemble dressed to {summary.hybrid_size}"
    )
    note = f"{SIMULATED}. Along each curve: {members} members"
    figure, panels = new_figure(title, 2, 3, stand_in=note, sharex="row", sharey="col", height=2.2)
    colours = colormaps["viridis"](np.linspace(0.85, 0, summary.sizes["points"]))
    for axes, (exponent, day) in zip(panels, grid, strict=True):
        for points, colour in zip(summary["points"].to_numpy(), colours, strict=True):
            part = summary.sel(points=points, exponent=exponent, lead=day)
            skill = part["skill"].assign_coords(members=part["cost"].to_numpy())
            label = f"N = {points} points"
            draw_curve(axes, skill, color=colour, marker="o", markersize=3, label=label)
        axes.set(xscale="log", xlabel="Cost (forecasts at N = 30)")
    for axes in panels[:: len(days)]:
        axes.set_ylabel("Ranked probability skill")
    title_panels(panels, [f"day {day}, {growth[exponent]}" for exponent, day in grid])
    add_legend_below(figure)
    return figure
