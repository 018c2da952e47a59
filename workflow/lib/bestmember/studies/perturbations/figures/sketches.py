"""Computed versions of the sketches in Smith and Gilmour's Figs. 1, 2 and 4."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.perturbations.twins import twin_statistics
from bestmember.plotting.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    VERMILION,
    add_legend_below,
    new_figure,
)


def plot_circles(circles: xr.Dataset) -> Figure:
    """Draw Figs. 1 and 2: circles of perturbations with their linear and their true images."""
    time = circles["circle_time"].item()
    title = f"Figs. 1 and 2. Circles about a Lorenz-63 state, {time:g} time units later"
    figure, panels = new_figure(title, 1, 3)
    for axes, radius in zip(panels, circles["radius"].to_numpy(), strict=True):
        one = circles.sel(radius=radius)
        axes.plot(*one["circle"].T, color=GREY, linewidth=0.8, label="Initial perturbations")
        axes.plot(*one["linear_image"].T, "--", color=BLUE, label="Under the linear propagator")
        axes.plot(*one["image"].T, color=VERMILION, label="Under the nonlinear model")
        theta = float(twin_statistics(*_select_twins(one["image"])).theta)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(title=f"Radius {radius:g}: Θ = {theta:.2f}", xlabel="First singular direction")
    panels[0].set_ylabel("Second singular direction")
    add_legend_below(figure, columns=3)
    return figure


def plot_theta_definition(circles: xr.Dataset) -> Figure:
    """Draw Fig. 4: one pair of twins at the start and later, with the lengths that make up Θ."""
    largest, time = circles.isel(radius=-1), circles["circle_time"].item()
    title = "Fig. 4. Θ measures how far two twins are from staying equal and opposite"
    figure, (start, end) = new_figure(title, 1, 2, height=2.7)
    _draw_twins(start, *_select_twins(largest["circle"]), time="0")
    plus, minus = _select_twins(largest["image"])
    _draw_twins(end, plus, minus, time="t")
    total = plus + minus
    end.plot(*np.transpose([plus, total, minus]), ":", color=GREY, linewidth=0.9)
    _draw_arrow(end, total, GREEN, "$\\delta^+(t) + \\delta^-(t)$")
    error, *lengths = np.linalg.norm([total, plus, minus], axis=1)
    formula = (
        r"$\Theta = \dfrac{\|\delta^+ + \delta^-\|}{(\|\delta^+\| + \|\delta^-\|)\,/\,2}"
        rf" = \dfrac{{{error:.1f}}}{{({lengths[0]:.1f} + {lengths[1]:.1f})\,/\,2}}"
        rf" = {float(twin_statistics(plus, minus).theta):.2f}$"
    )
    end.text(0.5, 0.04, formula, transform=end.transAxes, ha="center", va="bottom")
    corners = np.array([plus, minus, total, (0, 0)])
    room = 0.22 * np.ptp(corners, axis=0).max()
    (left, bottom), (right, top) = corners.min(0), corners.max(0)
    view = [(left - room, bottom - 1.5 * room), (right + room, top + room / 2)]
    start.set(title="(a) At the start, Θ = 0", ylabel="Second singular direction")
    end.set(title=f"(b) At $t$ = {time:g}, in Lorenz-63")
    for axes in (start, end):
        # Both panels show the same region, so that the growth can be seen.
        axes.update_datalim(view)
        axes.margins(0)
        axes.set(aspect="equal", adjustable="datalim", xlabel="First singular direction")
        axes.grid(False)
    return figure


def _select_twins(curve: xr.DataArray) -> tuple[np.ndarray, np.ndarray]:
    """Return the two points of a closed curve that start along the first singular vector."""
    points = curve.to_numpy()
    return points[0], points[len(points) // 2]


def _draw_twins(axes: Axes, plus: np.ndarray, minus: np.ndarray, *, time: str) -> None:
    _draw_arrow(axes, plus, BLUE, f"$\\delta^+({time})$")
    _draw_arrow(axes, minus, VERMILION, f"$\\delta^-({time})$")
    axes.plot(0, 0, "o", color=INK, zorder=4)
    axes.annotate("Control", (0, 0), (0, -6), textcoords="offset points", ha="center", va="top")


def _draw_arrow(axes: Axes, tip: np.ndarray, colour: str, label: str) -> None:
    arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(tip), (0, 0), arrowprops=arrow)
    beyond = tuple(tip / np.linalg.norm(tip) * (17, 9))
    axes.annotate(
        label,
        tuple(tip),
        beyond,
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
    )
