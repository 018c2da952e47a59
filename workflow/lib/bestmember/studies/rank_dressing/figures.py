"""Figs. 1 and 2, and the weights and errors of each rank."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bestmember.claims.estimates import over_replicates
from bestmember.plotting.curves import (
    band,
)
from bestmember.plotting.style import COLOURS, GREY, INK, legend_below, new_figure

_QUANTITIES = {
    "variance_ratio": ("(a) Variance", "Forecast over observed", 1),
    "excess_kurtosis": ("(b) Kurtosis", "Forecast minus observed", 0),
}


def moments(case: xr.Dataset, number: int, name: str) -> Figure:
    """Fig. 1 or 2: variance and kurtosis against size, for the ensemble with this `name`."""
    figure, panels = new_figure(
        f"Fig. {number}. An {name} ensemble, mean a = {case.attrs['mean']:g}", 1, 2
    )
    for axes, (quantity, (title, label, ideal)) in zip(panels, _QUANTITIES.items(), strict=True):
        axes.axhline(ideal, color=INK, linewidth=0.8)
        for method in case["system"].to_numpy():
            one = case.sel(system=method)
            flagged = one["flagged"].mean("replicate") > 0.5
            if method == "wang-bishop" and flagged.all():
                continue
            runs = [over_replicates(values) for values in one[quantity].to_numpy()]
            value, low, high = np.transpose([(run.value, run.low, run.high) for run in runs])
            band(axes, one["size"], value, low, high, color=COLOURS[method], label=method)
            axes.plot(one["size"], one[f"drawn_{quantity}"], ".", color=COLOURS[method])
            if flagged.any():
                mark = {"color": INK, "mfc": "none", "ms": 7, "label": "Variance out of reach"}
                axes.plot(one["size"][flagged], value[flagged], "o", **mark)
        axes.plot([], [], ".", color=GREY, label=f"One run, {case.draws} draws a member")
        axes.set(title=title, xlabel="Dynamical members K", ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(figure, columns=5)
    return figure


def ranks(cases: Mapping[str, xr.Dataset]) -> Figure:
    """Fig. S1, with a column for each of the two ensembles."""
    figure, panels = new_figure("Fig. S1. Weights and errors by rank", 2, 2, sharex=True)
    colour = COLOURS["fortin-favre"]
    for (weights, errors), (name, case) in zip(panels.reshape(2, 2).T, cases.items(), strict=True):
        first, rank = case.isel(replicate=0), case["rank"]
        weights.bar(
            rank, first["frequency"], color=GREY, alpha=0.6, label="How often the rank is best"
        )
        weights.plot(rank, first["weight"], "o-", color=colour, label="Fitted weight")
        weights.set(title=f"{name.capitalize()}, K = {rank.size}", ylabel="Probability")
        lowest, lower, median, upper, highest = case["error"].to_numpy().T
        errors.vlines(rank, lowest, highest, color=colour, linewidth=0.8, label="5% to 95%")
        errors.vlines(rank, lower, upper, color=colour, linewidth=4, label="Quartiles")
        errors.plot(rank, median, "_", color=INK)
        errors.set(xlabel="Rank", ylabel="Error when best")
        errors.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(figure)
    return figure
