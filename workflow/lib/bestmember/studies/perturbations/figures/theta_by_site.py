"""The counterpart of Smith and Gilmour's Fig. 6 for ECMWF's real twins at stations."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from bestmember.claims.stand_ins import REAL
from bestmember.perturbations.twins import LINEAR_THETA, SATURATED_THETA
from bestmember.plotting.style import BLUE, GREY, INK, VERMILION, add_legend_below, new_figure
from bestmember.verification.resampled import ranged


def plot_theta_by_site(twins: xr.Dataset) -> Figure:
    """Draw Θ at each station and lead: of each pair, of all pairs, and of mispaired members."""
    figure, (axes,) = new_figure("Fig. 6. Θ of ECMWF's twins at stations", stand_in=REAL, height=3)
    for place, site in enumerate(twins["site"].data):
        pairs = twins["theta"].sel(site=site)
        across = place + np.linspace(-0.35, 0.05, pairs.size)
        axes.plot(across, pairs, ".", color=GREY, ms=2, label="One pair of twins")
        for name, aside, style in (
            ("pooled", 0.17, {"color": BLUE, "marker": "o", "label": "All pairs"}),
            (
                "mispaired",
                0.32,
                {"color": VERMILION, "marker": "s", "label": "Mispaired members"},
            ),
        ):
            value, *bounds = ranged(twins[name].sel(site=site)).to_numpy()
            axes.plot(place + aside, value, ls="", ms=3, **style)
            axes.vlines(place + aside, *bounds, color=style["color"])
    axes.axhline(
        LINEAR_THETA, color=INK, linewidth=0.6, linestyle="--", label="Limit of linear growth"
    )
    axes.axhline(
        SATURATED_THETA, color=INK, linewidth=0.6, linestyle=":", label="Unrelated forecasts"
    )
    axes.set_xticks(
        range(twins.sizes["site"]), [site.replace(", ", "\n") for site in twins["site"].data]
    )
    axes.set(ylabel="Θ of 2 m temperature", ylim=(0, 2))
    add_legend_below(figure, columns=2)
    return figure
