"""Fortin and Favre's Figs. 1 and 2, and our figures of the ranks, the tails and the half-width.

Each function takes results of `run_experiment`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullLocator

from bestmember.claims.estimates import over_replicates
from bestmember.plotting.curves import draw_band
from bestmember.plotting.style import COLOURS, GREY, INK, add_legend_below, new_figure

_QUANTITIES = {
    "variance_ratio": ("(a) Variance", "Forecast over observed", 1),
    "excess_kurtosis": ("(b) Kurtosis", "Forecast minus observed", 0),
}
# Two methods match the variance and so coincide. One is dashed and on top, so that both show.
_LINES: dict[str, dict[str, Any]] = {
    "best-member": {"label": "Roulston and Smith: best member"},
    "wang-bishop": {
        "label": "Wang and Bishop: scaled errors",
        "dashes": (2, 2),
        "lw": 2,
        "zorder": 3,
    },
    "fortin-favre": {"label": "Fortin and Favre: by rank"},
}
_SIZE_LABEL = "Members of the ensemble, K"


def plot_moments(results: xr.Dataset, number: int, name: str) -> Figure:
    """Draw the paper's Fig. `number`: variance and kurtosis against the size of ensemble `name`."""
    figure, panels = new_figure(
        f"Fig. {number}. An {name} ensemble: {results.attrs['mean']:g} times the right variance",
        1,
        2,
    )
    for axes, (quantity, (title, label, ideal)) in zip(panels, _QUANTITIES.items(), strict=True):
        for method in _list_applicable(results):
            own = results.sel(system=method)
            _draw_mean(axes, own[quantity], color=COLOURS[method], **_LINES[method])
            axes.plot(own["size"], own[f"drawn_{quantity}"], ".", color=COLOURS[method])
            if (flagged := own["flagged"].mean("replicate") > 0.5).any():
                ring = {"color": INK, "mfc": "none", "ms": 7, "label": "Variance out of reach"}
                axes.plot(
                    own["size"][flagged], own[quantity].mean("replicate")[flagged], "o", **ring
                )
        axes.plot([], [], ".", color=GREY, label=f"One replicate, {results.draws} draws a member")
        _finish_panel(axes, ideal, title=title, xlabel=_SIZE_LABEL, ylabel=label)
    add_legend_below(figure, columns=2)
    return figure


def plot_ranks(ensembles: Mapping[str, xr.Dataset]) -> Figure:
    """Draw Fig. S1: each rank's weight and errors, with a column for each of the two ensembles."""
    figure, panels = new_figure("Fig. S1. Weights and errors by rank", 2, 2, sharex=True)
    colour = COLOURS["fortin-favre"]
    columns = panels.reshape(2, 2).T
    for (weights, errors), (name, results) in zip(columns, ensembles.items(), strict=True):
        first, rank = results.isel(replicate=0), results["rank"]
        weights.bar(
            rank, first["frequency"], color=GREY, alpha=0.6, label="How often the rank is best"
        )
        weights.plot(rank, first["weight"], "o-", color=colour, label="Fitted weight")
        weights.set(title=f"{name.capitalize()}, K = {rank.size}", ylabel="Probability")
        lowest, lower, median, upper, highest = results["error"].to_numpy().T
        errors.vlines(rank, lowest, highest, color=colour, linewidth=0.8, label="5% to 95%")
        errors.vlines(rank, lower, upper, color=colour, linewidth=4, label="Quartiles")
        errors.plot(rank, median, "_", color=INK)
        errors.set(xlabel="Rank", ylabel="Error when best")
        errors.xaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend_below(figure)
    return figure


def plot_tails(ensembles: Mapping[str, xr.Dataset]) -> Figure:
    """Draw Fig. S2: how likely each method makes extremes, with a column for each ensemble."""
    title = "Fig. S2. The probability of an extreme, forecast over observed"
    figure, panels = new_figure(title, 2, 2, sharex=True, sharey="row")
    for column, (name, results) in zip(panels.reshape(2, 2).T, ensembles.items(), strict=True):
        for axes, tail in zip(column, results["tail"].to_numpy(), strict=True):
            for method in _list_applicable(results):
                ratio = results["tail_ratio"].sel(system=method, tail=tail)
                _draw_mean(axes, ratio, logarithmic=True, color=COLOURS[method], **_LINES[method])
            axes.set_yscale("log")
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.yaxis.set_minor_locator(NullLocator())
            axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
            where = f"{name.capitalize()}: the largest {100 * tail:g}% of observations"
            _finish_panel(axes, 1, title=where, xlabel=_SIZE_LABEL, ylabel="Forecast over observed")
            axes.label_outer()
    add_legend_below(figure)
    return figure


def plot_half_widths(under: xr.Dataset, sweep: xr.Dataset) -> Figure:
    """Draw Fig. S3: the underdispersive kurtosis at our half-width and at those of the `sweep`."""
    title = "Fig. S3. How the kurtosis of Fig. 1 turns on the half-width, which is our choice"
    figure, panels = new_figure(title, 1, 2)
    ours = under.attrs["half_width"]
    by_width = {width: sweep.sel(half_width=width) for width in sweep["half_width"].to_numpy()}
    by_width[ours] = under
    colours = colormaps["viridis"](np.linspace(0, 0.8, len(by_width)))
    for axes, method in zip(panels, ("wang-bishop", "fortin-favre"), strict=True):
        for width, colour in zip(sorted(by_width), colours, strict=True):
            label = (
                f"Half-width {width:g}, as in Fig. 1" if width == ours else f"Half-width {width:g}"
            )
            kurtosis = by_width[width]["excess_kurtosis"].sel(system=method)
            _draw_mean(axes, kurtosis, color=colour, label=label)
        labels = {"xlabel": _SIZE_LABEL, "ylabel": "Forecast minus observed"}
        _finish_panel(axes, 0, title=_LINES[method]["label"], **labels)
    add_legend_below(figure)
    return figure


def _list_applicable(results: xr.Dataset) -> list[str]:
    """Return the methods, without scaling if the ensemble is too wide for it at every size."""
    unusable = (results["flagged"].sel(system="wang-bishop").mean("replicate") > 0.5).all()
    return [method for method in _LINES if not (unusable and method == "wang-bishop")]


def _draw_mean(axes: Axes, values: xr.DataArray, *, logarithmic: bool = False, **line: Any) -> None:
    """Draw the mean over replicates against size, and shade the range of one further replicate."""
    table = values.transpose("size", "replicate").to_numpy()
    estimates = [over_replicates(row) for row in (np.log(table) if logarithmic else table)]
    curves = np.transpose([(each.value, each.low, each.high) for each in estimates])
    draw_band(axes, values["size"], *(np.exp(curves) if logarithmic else curves), **line)


def _finish_panel(axes: Axes, ideal: float, **labels: str) -> None:
    axes.axhline(ideal, color=INK, linewidth=0.8, zorder=1.5)
    axes.set(**labels)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
