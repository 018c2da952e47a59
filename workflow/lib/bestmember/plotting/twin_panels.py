"""Plot the linearity of twin forecasts, as in Smith and Gilmour's Figs. 6 and 8."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from bestmember.perturbations.twins import BUIZZA_CORRELATION, LINEAR_THETA, SATURATED_THETA
from bestmember.plotting.style import BLUE, GREY, INK, add_legend_below, new_figure

_PANELS = {
    "theta": (
        "Θ, eq. 1",
        {
            LINEAR_THETA: ("Limit of linear growth", "--"),
            SATURATED_THETA: ("Unrelated forecasts", ":"),
        },
    ),
    "magnitude_difference": ("Magnitude difference", {}),
    "correlation": ("Correlation ℓ, eq. 2", {BUIZZA_CORRELATION: ("Buizza's threshold", "-.")}),
}


def plot_twin_statistics(
    title: str,
    lead: ArrayLike,
    statistics: Mapping[str, np.ndarray],
    *,
    note: str = "",
    lead_units: str = "hours",
    colour: str = BLUE,
    mispaired: ArrayLike | None = None,
) -> Figure:
    """Plot three measures of linearity against lead, with a line for each pair of twins.

    Twins are two forecasts that start from opposite perturbations of the same control.

    Parameters
    ----------
    title, note
        The figure's title, and a note under it that says whose data these are.
    lead, lead_units
        The leads, of shape `(lead,)`, and their units. Fewer than four are marked with dots.
    statistics
        `theta`, `magnitude_difference` and `correlation`, each of shape `(twin, lead)`.
    colour
        The colour of the twins' lines.
    mispaired
        If given, Θ of members that are not twins, of shape `(lead,)`, to be drawn for comparison.
    """
    figure, panels = new_figure(title, 3, 1, stand_in=note, height=1.55, sharex=True)
    few = np.size(lead) < 4
    for axes, (name, (label, levels)) in zip(panels, _PANELS.items(), strict=True):
        line = {"color": colour, "linewidth": 0.6, "alpha": 0.6, "marker": "." if few else ""}
        axes.plot(lead, statistics[name].T, **line)[0].set_label("One pair of twins")
        for level, (meaning, dashes) in levels.items():
            axes.axhline(level, color=INK, linewidth=0.7, linestyle=dashes, label=meaning)
        axes.set_ylabel(label)
    if mispaired is not None:
        panels[0].plot(lead, mispaired, color=GREY, linewidth=2, label="Mispaired members")
    panels[0].set_ylim(0, 2)
    panels[1].set_ylim(bottom=0)
    panels[2].set(xlabel=f"Lead ({lead_units})", ylim=(-1, 1.05))
    if few:
        panels[2].set_xticks(lead)
    add_legend_below(figure, columns=2)
    return figure


# Former names.
twin_figure = plot_twin_statistics
