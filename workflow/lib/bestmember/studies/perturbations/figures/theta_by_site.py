"""The real ECMWF twins."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import REAL
from bestmember.perturbations.twins import LINEAR_THETA, SATURATED_THETA
from bestmember.plotting.style import BLUE, GREY, INK, legend_below, new_figure


def theta_by_site(twins: xr.Dataset) -> Figure:
    """Fig. 6 at stations: Θ of each pair, and of all pairs with its 95% range."""
    figure, (axes,) = new_figure("Fig. 6. Θ of ECMWF's twins at stations", stand_in=REAL, height=3)
    for place, (pairs, pooled) in enumerate(
        zip(twins["theta"].data, twins["pooled"].data, strict=True)
    ):
        axes.plot(
            place + np.linspace(-0.25, 0.25, len(pairs)),
            pairs,
            ".",
            color=GREY,
            ms=2,
            label="One pair",
        )
        axes.plot(place + 0.35, pooled[0], "o", color=BLUE, ms=3, label="All pairs")
        axes.vlines(place + 0.35, *np.quantile(pooled[1:], [0.025, 0.975]), color=BLUE)
    axes.axhline(LINEAR_THETA, color=INK, linewidth=0.6, linestyle="--", label="Linear below")
    axes.axhline(SATURATED_THETA, color=INK, linewidth=0.6, linestyle=":", label="Saturation")
    axes.set_xticks(
        range(twins.sizes["site"]), [site.replace(", ", "\n") for site in twins["site"].data]
    )
    axes.set(ylabel="Θ of 2 m temperature", ylim=(0, 2))
    legend_below(figure, columns=2)
    return figure
