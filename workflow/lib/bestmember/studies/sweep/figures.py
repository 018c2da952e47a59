"""The figure of one claim against one key of a sweep."""

import math
from collections.abc import Sequence
from itertools import islice, product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from bestmember.config.changes import format_value
from bestmember.config.unknown_keys import describe_unknown_claim
from bestmember.errors import InputError
from bestmember.plotting.style import GREY, PAGE, PALETTE, escape_math, new_figure
from bestmember.studies.sensitivity.varied import draw_target, note_stand_ins, wrap_id
from bestmember.studies.sweep.tables import name_column

#: The endings of the ids of the studies' headlines, in order of preference.
_HEADLINES = ("ignorance_gain_lead2", "hybrid_beats_best_guess_ignorance")
_COLUMNS, _MOST_PANELS, _MOST_TICKS = 3, 12, 10
_MARKERS = "osD^v"
_NUMBERS = ["reproduced", "low", "high"]
_TOO_SMALL = "Too small to judge the paper"


def plot_sweep(
    sweep: xr.Dataset, *, claim: str | None, against: str, lines: str | None = None
) -> Figure:
    """Draw a claim against one key, with its ranges, as the mean over any seeds.

    Parameters
    ----------
    sweep
        The result of `stack_sweep`.
    claim
        The claim's id. None picks among those that move with the most keys: the study's headline,
        or else the first finding.
    against
        The key on the horizontal axis.
    lines
        The key that has a line for each value. Each combination of any further keys gets a panel.

    Raises
    ------
    InputError
        If no run has that claim.
    """
    study = sweep.attrs["study"]
    x, line = name_column(study, against), lines and name_column(study, lines)
    chosen = sweep.sel(claim=_choose_claim(sweep, claim))
    others = [str(key) for key in chosen["reproduced"].dims if key not in (x, line)]
    seeds = chosen.sizes["seed"] if "seed" in others else 1
    others = [key for key in others if key != "seed"]
    cases = list(islice(product(*(chosen[key].values for key in others)), _MOST_PANELS))
    count = math.prod(chosen.sizes[key] for key in others)

    notes = [note_stand_ins([chosen["data"].item()])]
    if any(_TOO_SMALL in text for text in chosen["caveat"].values.ravel()):
        notes.append(_TOO_SMALL)
    if line and chosen.sizes[line] > 1 and not _moves(chosen["reproduced"], line):
        notes.append(f"The values are the same for every {escape_math(line)}")
    if count > len(cases):
        notes.append(f"The first {len(cases)} of {count} panels")
    columns = 2 if len(cases) == 4 else min(len(cases), _COLUMNS)
    figure, panels = new_figure(
        escape_math(chosen["statement"].item()),
        math.ceil(len(cases) / columns),
        columns,
        stand_in=". ".join(filter(None, notes)),
        width=PAGE if columns > 1 else 5.0,
        height=3.2 if len(cases) <= columns else 2.3,
        sharey=True,
    )
    values = chosen[_NUMBERS].where(np.isfinite(chosen[_NUMBERS]))
    units = chosen["units"].item()
    name = wrap_id(chosen["claim"].item()) + (f" ({units})" if units else "")
    for place, (axes, case) in enumerate(zip(panels, cases, strict=False)):
        fixed = dict(zip(others, case, strict=True))
        _draw_panel(axes, values.sel(fixed), x, line)
        axes.set_title("\n".join(_name_value(key, value) for key, value in fixed.items()), size=8)
        if place % columns == 0:
            axes.set_ylabel(escape_math(name))
    limits = panels[0].get_ylim()
    for axes in panels[: len(cases)]:
        draw_target(
            axes, {name: chosen[name].item() for name in ("published", "our_bound")}, limits
        )
    for axes in panels[len(cases) :]:
        axes.set_axis_off()
    if not values["reproduced"].notnull().any():
        note = "No run has a value for this claim."
        panels[0].text(0.5, 0.5, note, ha="center", color=GREY, transform=panels[0].transAxes)
    _add_legend(figure, panels[0], seeds)
    return figure


def _choose_claim(sweep: xr.Dataset, claim: str | None) -> str:
    ids = [str(id) for id in sweep["claim"].values]
    if claim is not None:
        if claim not in ids:
            problem = describe_unknown_claim(claim, ids)
            raise InputError(f"{problem} The column `id` of sweep.csv lists them.")
        return claim

    def rank(id: str) -> tuple[int, int, bool]:
        values = sweep["reproduced"].sel(claim=id)
        headline = [id.endswith(ending) for ending in (*_HEADLINES, "")].index(True)
        flat_keys = sum(not _moves(values, str(key)) for key in values.dims)
        return flat_keys, headline, values["kind"].item() != "finding"

    return min(ids, key=rank)


def _moves(values: xr.DataArray, key: str) -> bool:
    """Return whether any two runs that differ only in `key` have different values."""
    return bool((values.max(key) > values.min(key)).any())


def _draw_panel(axes: Axes, values: xr.Dataset, x: str, line: str | None) -> None:
    """Draw numbers as lines with bands. Other values have no order, so they get points and bars."""
    is_scale = values[x].dtype.kind in "iuf" and values.sizes[x] > 1 and x != "seed"
    values = values.sortby(x) if is_scale else values
    groups = [values.sel({line: label}) for label in values[line].values] if line else [values]
    for index, group in enumerate(groups):
        colour = PALETTE[index % len(PALETTE)]
        shift = (index - (len(groups) - 1) / 2) * min(0.15, 0.6 / len(groups))
        places = values[x].values if is_scale else np.arange(values.sizes[x]) + shift
        if "seed" in group.dims and x != "seed":
            if group.sizes["seed"] > 1:
                each = group["reproduced"].transpose("seed", x).values
                spots = np.tile(places, len(each))
                axes.plot(spots, each.ravel(), "x", color=colour, markersize=3.5, mew=0.6)
            group = group.mean("seed")
        if is_scale:
            axes.fill_between(places, group["low"], group["high"], color=colour, alpha=0.15, lw=0)
        else:
            axes.vlines(places, group["low"], group["high"], color=colour, alpha=0.6)
        axes.plot(
            places,
            group["reproduced"],
            color=colour,
            marker=_MARKERS[index % len(_MARKERS)],
            linestyle="-" if is_scale else "",
            label=_name_value(line, values[line].values[index]) if line else None,
        )
        if x == "seed" and group.sizes[x] > 1:
            mean = float(group["reproduced"].mean())
            axes.axhline(mean, color=colour, linewidth=0.8, label=None if index else "Mean")
    _label_axis(axes, x, values[x].values.tolist(), is_scale)


def _label_axis(axes: Axes, key: str, values: Sequence[Any], is_scale: bool) -> None:
    labels = [escape_math(format_value(value)) for value in values]
    step = math.ceil(len(labels) / _MOST_TICKS) if key == "seed" else 1
    is_long = len("  ".join(labels[::step])) > 44
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if is_long else {}
    axes.set_xlabel(escape_math(key))
    if not is_scale:
        axes.set_xticks(range(0, len(labels), step), labels[::step], **slant)
        axes.set_xlim(-0.5, len(labels) - 0.5)
        return
    places = np.array(values, dtype=float)
    if places[0] > 0 and _find_least_gap(np.log(places)) > 2 * _find_least_gap(places):
        places = np.log(places)
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    if _find_least_gap(places) >= 1 / _MOST_TICKS:
        axes.set_xticks(values, labels, **slant)


def _find_least_gap(places: np.ndarray) -> float:
    """Return the least gap between sorted places, as a share of their whole span."""
    return float(np.diff(places).min() / np.ptp(places))


def _name_value(key: str, value: Any) -> str:
    return escape_math(f"{key} = {format_value(value.item() if hasattr(value, 'item') else value)}")


def _add_legend(figure: Figure, axes: Axes, seeds: int) -> None:
    title = "Bands and bars are 95% ranges."
    if seeds > 1:
        title = (
            f"Filled marks are means over {seeds} seeds, and crosses are single seeds.\n"
            "Bands and bars are one run's 95% range, averaged over the seeds."
        )
    handles, labels = axes.get_legend_handles_labels()
    # About 20 characters fit in an inch, and a handle takes the room of 8.
    fitting = int(20 * figure.get_figwidth() / (8 + max(map(len, labels), default=0)))
    figure.legend(
        handles or [axes.plot([], [], " ")[0]],
        labels or [""],
        loc="outside lower center",
        ncols=max(1, fitting),
        title=title,
        title_fontsize=7.5,
    )
