"""The figures of a contest between methods, with a panel or two for each archive."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.plotting.style import COLOURS, INK, PAGE, legend_below, new_figure

Contests = Mapping[str, xr.Dataset]

_TICKS = (-100, -10, -1, 0, 1, 10, 100)
_SHOWN_PITS = ("best-member", "wang-bishop", "fortin-favre", "emos")


def titled(contests: Contests, kinds: Mapping[str, str]) -> Contests:
    """The contests under the titles of their panels, which say if their data are a stand-in."""
    return {
        f"{name} (stand-in)" if "stand-in" in kinds[name] else name: table
        for name, table in contests.items()
    }


def league(contests: Contests) -> Figure:
    """Each method's gain in CRPS over `emos`."""
    columns = min(3, len(contests))
    rows = -(-len(contests) // columns)
    title = "Gain in CRPS over emos, out of sample, with paired 95% ranges"
    width = PAGE if columns > 1 else 5
    figure, panels = new_figure(title, rows, columns, width=width, height=2.8, sharey=True)
    for axes, (name, table) in zip(panels, contests.items(), strict=False):
        _gains(axes, table, "crps", _methods(contests))
        picked = f"\nauto picked {table.auto_picked}" if "auto_picked" in table.attrs else ""
        axes.set_title(name + picked, size=7.5)
    for axes in panels[len(contests) :]:
        axes.remove()
    return figure


def trajectory_scores(contests: Contests) -> Figure:
    """What dressing whole trajectories keeps, where an archive has more than one lead."""
    scored = {n: t for n, t in contests.items() if t["mean"].sel(score="energy").notnull().any()}
    title = "Whole trajectories: gain over emos, which draws each lead independently"
    height = 2.7 if scored else 0.5
    figure, panels = new_figure(title, 2, len(scored) or 1, width=PAGE, height=height, sharey=True)
    for column, (name, table) in zip(panels.reshape(2, -1).T, scored.items(), strict=False):
        for axes, score in zip(column, ("energy", "variogram"), strict=True):
            _gains(axes, table, score, _methods(contests))
            axes.set_xlabel(f"{score.capitalize()} gain (%)")
        column[0].set_title(name.replace(" (", "\n("), size=7.5)
    if not scored:
        for axes in panels:
            axes.set_axis_off()
        panels[0].text(0, 0.5, "These forecasts have one lead, and so no trajectories.")
    return figure


def calibration(contests: Contests) -> Figure:
    """The raw ensemble's ranks, some methods' PIT, and every method's spread and coverage."""
    title = "Calibration: a reliable forecast lies on the thin lines"
    figure, panels = new_figure(title, len(contests), 3, height=1.75 if len(contests) > 1 else 2.6)
    for (ranks, pit, spread), (name, table) in zip(
        panels.reshape(-1, 3), contests.items(), strict=True
    ):
        shares = table["ranks"].to_numpy()
        ranks.bar(1 + np.arange(len(shares)), shares * len(shares), 1, color=COLOURS["raw"])
        ranks.set(title=name, ylabel="Relative frequency", xlabel="Rank in the raw ensemble")
        for method in table["system"].to_numpy():
            one, colour = table.sel(system=method), COLOURS[method]
            if method in _SHOWN_PITS:
                pit.stairs(10 * one["pit"], np.linspace(0, 1, 11), baseline=None, color=colour)
            if method != "auto":
                marker = "o" if method in _SHOWN_PITS else "s" if "best-guess" in method else "^"
                spread.plot(
                    one["spread_over_error"], one["coverage"], marker, color=colour, label=method
                )
        pit.set(xlabel="PIT", ylim=(0, None))
        spread.set(xlabel="Spread over error", ylabel="80% coverage")
        spread.axvline(1, color=INK, linewidth=0.5)
        for axes, level in ((ranks, 1), (pit, 1), (spread, 0.8)):
            axes.axhline(level, color=INK, linewidth=0.5)
    legend_below(figure, columns=5)
    return figure


def _methods(contests: Contests) -> list[str]:
    return list(dict.fromkeys(m for table in contests.values() for m in table["system"].data))


def _gains(axes: Axes, table: xr.Dataset, score: str, methods: list[str]) -> None:
    axes.axvline(0, color=INK, linewidth=0.6)
    gains = table["gain"].sel(score=score).reindex(system=methods).transpose("system", "bound")
    for row, (method, (value, low, high)) in enumerate(zip(methods, gains.data, strict=True)):
        axes.plot([low, high], [row, row], color=COLOURS[method])
        axes.plot(value, row, "o", color=COLOURS[method])
    # Linear within 1%, so that close contests can be read beside routs.
    axes.set_xscale("symlog", linthresh=1, linscale=0.7)
    limits = axes.get_xlim()
    axes.set_xticks(_TICKS, [f"{tick}".replace("-", "−") for tick in _TICKS], size=7)
    axes.set_xlim(limits)
    axes.set_yticks(range(len(methods)), methods)
    axes.set(xlabel="Gain (%)", ylim=(len(methods) - 0.5, -0.5))
