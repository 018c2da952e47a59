"""The figure of one study's claims against the values of a setting."""

import math
import re
import textwrap
from collections.abc import Collection, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bestmember.claims.moves import Claim, bounds, moves, number
from bestmember.claims.phrases import name_verdict
from bestmember.claims.stand_ins import REAL, SIMULATED
from bestmember.plotting.style import INK, PAGE, add_legend_below, escape_math, new_figure
from bestmember.studies.sensitivity.figures import VERDICT_MARKS

_COLUMNS, _MOST_PANELS = 4, 20
_NOTES = {"simulated stand-in": SIMULATED, "real stand-in": REAL}


def plot_against_setting(
    tables: Sequence[Sequence[Claim]], *, study: str, setting: str, labels: Sequence[str]
) -> Figure:
    """Draw a panel for each claim of `study` that moves when `setting` changes, up to 20 of them.

    `tables` holds the study's claims at each value of the setting, and `labels` names those values.
    """
    moved = _rank_moves(tables)
    drawn = moved[:_MOST_PANELS]
    title = f"{study} against {setting}: {len(moved)} of {len(tables[0])} claims move"
    if len(drawn) < len(moved):
        title += f", and {len(drawn)} are shown"
    kinds = {claim["data"] for claim in tables[0] if claim["id"] in drawn}
    figure, panels = new_figure(
        escape_math(title),
        max(1, math.ceil(len(drawn) / _COLUMNS)),
        _COLUMNS,
        stand_in=note_stand_ins(kinds),
        width=PAGE,
        height=1.6,
    )
    for axes in panels[len(drawn) :]:
        axes.set_axis_off()
    by_id = [{claim["id"]: claim for claim in table} for table in tables]
    for axes, id in zip(panels, drawn, strict=False):
        _draw_claim(axes, {place: table[id] for place, table in enumerate(by_id) if id in table})
        axes.set_title(wrap_id(id), size=7)
        slant = {"rotation": 30, "ha": "right"} if len("  ".join(labels)) > 22 else {}
        axes.set_xticks(range(len(labels)), map(escape_math, labels), size=7, **slant)
        axes.set_xlim(-0.5, len(labels) - 0.5)
    for axes in panels[max(0, len(drawn) - _COLUMNS) : len(drawn)]:
        axes.set_xlabel(escape_math(textwrap.fill(setting, 28)), size=7)
    if drawn:
        add_legend_below(figure)
    return figure


def note_stand_ins(kinds: Collection[str]) -> str:
    """Return the note that tells a figure's reader of any stand-in data, or "" if it has none.

    `kinds` are the values of the column `data` of the claims that are drawn.
    """
    return ". ".join(note for data, note in _NOTES.items() if data in kinds)


def draw_target(axes: Axes, claim: Claim, limits: tuple[float, float]) -> None:
    """Draw a line at a claim's published value or at our bound, if that is near the `limits`."""
    ours = claim.get("our_bound")
    label, target = ("Our bound", ours) if ours else ("Published", claim["published"])
    line: dict[str, Any] = {
        "color": INK,
        "linewidth": 0.8,
        "linestyle": ":" if ours else "--",
        "label": label,
    }
    # A far-off value is left out, since it would flatten the movement that the panel is to show.
    low, high = limits
    for text in re.findall(r"-?\d[\d.]*(?:e[+-]?\d+)?", target.replace("−", "-")):
        if 2 * low - high < float(text) < 2 * high - low:
            axes.axhline(float(text), **line)


def wrap_id(id: str) -> str:
    """Break a claim's id into short lines, at its underscores."""
    lines = textwrap.wrap(id.replace("_", " "), 26)
    return "_\n".join(line.replace(" ", "_") for line in lines)


def _rank_moves(tables: Sequence[Sequence[Claim]]) -> list[str]:
    """Return the ids of the claims that move: changed verdicts first, then findings."""
    found = [move for table in tables[1:] for move in moves(tables[0], table)]
    found = [move for move in found if not move.new.get("superseded_by")]
    found.sort(key=lambda move: (not move.turned, move.new["kind"] != "finding", -move.widths))
    return list(dict.fromkeys(move.id for move in found))


def _draw_claim(axes: Axes, claims: dict[int, Claim]) -> None:
    for place, claim in claims.items():
        colour, marker = VERDICT_MARKS[claim["verdict"]]
        axes.plot([place, place], bounds(claim), color=colour)
        label = name_verdict(claim).capitalize()
        axes.plot(place, number(claim, "reproduced"), marker, color=colour, label=label)
    draw_target(axes, next(iter(claims.values())), axes.get_ylim())
    axes.locator_params("y", nbins=4)
