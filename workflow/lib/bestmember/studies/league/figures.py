"""The figures of a contest between methods, with a panel or two for each archive.

Each function takes `contests`: the result of `chain.contest` on each archive, under its title.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.plotting.style import COLOURS, INK, OWN, PAGE, add_legend_below, new_figure
from bestmember.studies.league.tables import Contests

_TICKS = (-100, -10, -1, 0, 1, 10, 100)
_MOST_COLUMNS = 5
_LEAST_REACH = 15  # per cent, either side of zero, so that both sides have ticks
_AXIS = "log scale beyond ±1%"
_SHOWN_PITS = ("best-member", "emos", "calibrated")
_GOOD_COVERAGE = (0.77, 0.83)
_SLANTED: dict[str, Any] = {"rotation": 55, "ha": "right", "rotation_mode": "anchor", "size": 7}


def label_stand_ins(contests: Contests, kinds: Mapping[str, str]) -> Contests:
    """Return the contests with "(stand-in)" added to each title whose entry in `kinds` says so."""
    return {
        f"{name} (stand-in)" if "stand-in" in kinds[name] else name: table
        for name, table in contests.items()
    }


def plot_league(contests: Contests) -> Figure:
    """Draw each method's gain in CRPS over `emos`, with its paired 95% range."""
    columns = min(3, len(contests))
    rows = -(-len(contests) // columns)
    title = f"Gain in CRPS over emos, out of sample, with paired 95% ranges; {_AXIS}"
    width = PAGE if columns > 1 else 5
    figure, panels = new_figure(title, rows, columns, width=width, height=3.0, sharey=True)
    for axes, (name, table) in zip(panels, contests.items(), strict=False):
        _draw_gains(axes, table["gain"].sel(score="crps"), _list_methods(contests))
        picked = f"\nauto picked {table.auto_picked}" if "auto_picked" in table.attrs else ""
        axes.set_title(name + picked, size=7.5)
        axes.set_xlabel("Gain in CRPS over emos (%)")
    for axes in panels[len(contests) :]:
        axes.remove()
    return figure


def plot_trajectory_scores(contests: Contests) -> Figure:
    """Draw each method's gain in the energy and variogram scores, for archives of several leads."""
    scored = {n: t for n, t in contests.items() if t["mean"].sel(score="energy").notnull().any()}
    coupled = all("emos-ecc" in table["reference"] for table in contests.values())
    reference = "emos-ecc" if coupled else "emos"
    title = f"Whole trajectories: gain over {reference}, out of sample; {_AXIS}"
    height = 3.0 if scored else 0.5
    # Each band holds a few archives, with a row for each of the two scores.
    bands = -(-len(scored) // _MOST_COLUMNS) or 1
    across = -(-len(scored) // bands) or 1
    figure, panels = new_figure(title, 2 * bands, across, width=PAGE, height=height, sharey=True)
    columns = panels.reshape(bands, 2, across).swapaxes(1, 2).reshape(-1, 2)
    for axes in columns[len(scored) or 1 :].flat:
        axes.remove()
    for column, (name, table) in zip(columns, scored.items(), strict=False):
        for axes, score in zip(column, ("energy", "variogram"), strict=True):
            gains = table["gain_over"].sel(score=score, reference=reference)
            _draw_gains(axes, gains, _list_methods(contests), _TICKS[1:-1])  # the panels are narrow
            axes.set_xlabel(f"{score.capitalize()} gain\nover {reference} (%)")
        column[0].set_title(name.replace(" (", "\n(").replace(", ", ",\n"), size=7.5)
    if not scored:
        for axes in panels:
            axes.set_axis_off()
        panels[0].text(0, 0.5, "These forecasts have one lead, and so no trajectories.")
    return figure


def plot_calibration(contests: Contests) -> Figure:
    """Draw the raw ensemble's rank histogram, a few methods' PIT histograms, and all coverages."""
    title = "Calibration: a reliable forecast lies on the thin lines"
    layout = {"height": 1.2 + 1.7 / len(contests), "width_ratios": (1, 1, 2.2)}
    figure, panels = new_figure(title, len(contests), 3, **layout)  # type: ignore[arg-type]
    methods = _list_methods(contests)
    own = [method for method in methods if method not in COLOURS]
    for (ranks, pit, cover), (name, table) in zip(
        panels.reshape(-1, 3), contests.items(), strict=True
    ):
        shares = table["ranks"].to_numpy()
        ranks.bar(1 + np.arange(len(shares)), shares * len(shares), 1, color=COLOURS["raw"])
        ranks.locator_params("x", integer=True, nbins=4)
        ranks.set_ylabel("Relative frequency")
        ranks.set_title(name, size=7.5).set_in_layout(False)
        pit.set_title(" ", size=7.5)  # keeps room for that title, which may be wider than its panel
        for method in (method for method in [*_SHOWN_PITS, *own] if method in table["system"]):
            heights, edges = 10 * table["pit"].sel(system=method), np.linspace(0, 1, 11)
            style: dict[str, Any] = {"lw": 1.6} if method == "calibrated" else {"ls": (0, (3, 1))}
            if method in own:  # they share one colour
                style = {"linestyle": (0, (6, 1) + (1, 1) * own.index(method))}
            pit.stairs(
                heights, edges, baseline=None, color=COLOURS.get(method, OWN), label=method, **style
            )
        pit.set_ylim(0, 1.1 * max(pit.get_ylim()[1], 1.2))
        covered = table["covered"].reindex(system=methods).transpose("system", "bound").to_numpy()
        cover.axhspan(*_GOOD_COVERAGE, color="#E4E4E4", linewidth=0)
        for place, (method, (value, low, high)) in enumerate(zip(methods, covered, strict=True)):
            cover.plot([place, place], [low, high], color=COLOURS.get(method, OWN))
            cover.plot(place, value, "o", color=COLOURS.get(method, OWN))
        if cover is not panels[-1]:
            cover.sharex(panels[-1])
            cover.tick_params(labelbottom=False)
        cover.set_xticks(range(len(methods)), methods, **_SLANTED)
        cover.set(ylabel="80% coverage", xlim=(-0.5, len(methods) - 0.5))
        for axes, level in ((ranks, 1), (pit, 1), (cover, 0.8)):
            axes.axhline(level, color=INK, linewidth=0.5)
    ranks.set_xlabel("Rank in the raw ensemble")
    pit.set_xlabel("PIT")
    add_legend_below(figure)
    return figure


def _list_methods(contests: Contests) -> list[str]:
    fullest_first = sorted(contests.values(), key=lambda table: -table.sizes["system"])
    return list(dict.fromkeys(name for table in fullest_first for name in table["system"].data))


def _draw_gains(
    axes: Axes, gains: xr.DataArray, methods: list[str], ticks: Sequence[int] = _TICKS
) -> None:
    axes.axvline(0, color=INK, linewidth=0.6)
    gains = gains.reindex(system=methods).transpose("system", "bound")
    for row, (method, (value, low, high)) in enumerate(zip(methods, gains.data, strict=True)):
        axes.plot([low, high], [row, row], color=COLOURS.get(method, OWN))
        axes.plot(value, row, "o", color=COLOURS.get(method, OWN))
    # Linear within 1%, so that close contests can be read beside routs.
    axes.set_xscale("symlog", linthresh=1, linscale=0.7)
    left, right = axes.get_xlim()
    axes.set_xticks(ticks, [f"{tick}".replace("-", "−") for tick in ticks], size=7)
    axes.set_xlim(min(left, -_LEAST_REACH), max(right, _LEAST_REACH))
    axes.set_yticks(range(len(methods)), methods)
    axes.set_ylim(len(methods) - 0.5, -0.5)
