"""Figures of the Lorenz-95 claims under each scenario, from the rows of `scenarios.csv`."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from bestmember.claims.ledger import Claim
from bestmember.claims.phrases import name_verdict
from bestmember.plotting.style import BLUE, GREY, INK, PAGE, VERMILION, add_legend_below, new_figure

_HEADLINES = {
    "ignorance_gain_lead2": "Gain at lead 2 (bits)",
    "ignorance_per_doubling": "Per doubling (bits)",
    "fbm_plateau": "False best members",
    "closure_alpha": "Closure α",
    "closure_beta": "Closure β",
}
_BLOCK_ROWS, _BLOCK_COLUMNS = 25, 4
#: The colour and the marker of each verdict.
VERDICT_MARKS = {"agrees": (BLUE, "o"), "differs": (VERMILION, "s"), "unclear": (GREY, "D")}


def plot_headline_claims(rows: Sequence[Claim]) -> Figure:
    """Draw five published numbers beside our value and its range, under each scenario."""
    claims, _, scenarios = _index_claims(rows)
    title = "The headline claims under each reading of the paper"
    figure, panels = new_figure(title, 1, 5, height=1 + 0.18 * len(scenarios), sharey=True)
    for axes, (id, label) in zip(panels, _HEADLINES.items(), strict=True):
        published = float(claims[id, scenarios[0]]["published"])
        axes.axvline(published, color=INK, linewidth=0.8, linestyle="--", label="Published")
        for position, scenario in enumerate(scenarios):
            claim = claims[id, scenario]
            value, low, high = (float(claim[key] or "nan") for key in ("reproduced", "low", "high"))
            colour, marker = VERDICT_MARKS[claim["verdict"]]
            axes.plot([low, high], [position, position], color=colour)
            axes.plot(value, position, marker, color=colour, label=name_verdict(claim).capitalize())
        axes.set_xlabel(label)
        axes.locator_params("x", nbins=3)
        axes.tick_params("x", labelsize=6.5)
    panels[0].set_yticks(range(len(scenarios)), scenarios)
    panels[0].invert_yaxis()
    add_legend_below(figure)
    return figure


def plot_all_claims(rows: Sequence[Claim]) -> Figure:
    """Draw a table of every claim's value under each scenario, on the colour of its verdict."""
    claims, ids, scenarios = _index_claims(rows)
    # The table is cut into blocks, which an export can set one under another in a narrow column.
    down, across = _cut(ids, _BLOCK_ROWS), _cut(scenarios, _BLOCK_COLUMNS)
    figure, panels = new_figure(
        "Every claim by scenario",
        len(down),
        len(across),
        width=max(PAGE, 2.6 + 0.4 * len(scenarios)),
        height=1.5 / len(down) + 0.17 * len(down[0]),
        sharex="col",
        sharey="row",
    )
    for axes, (lines, columns) in zip(panels, product(down, across), strict=True):
        for (line, id), (column, scenario) in product(enumerate(lines), enumerate(columns)):
            if claim := claims.get((id, scenario)):
                colour, value = VERDICT_MARKS[claim["verdict"]][0], claim["reproduced"]
                axes.barh(line, 0.96, 0.9, column - 0.48, color=colour, alpha=0.25)
                text = f"{float(value):.3f}".replace("-", "−") if value else "n/a"
                axes.text(column, line, text, ha="center", va="center", size=6)
        slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
        axes.set_xticks(range(len(columns)), columns, size=7, **slant)
        axes.set_yticks(range(len(lines)), [_label_claim(claims[id, scenarios[0]]) for id in lines])
        axes.set(xlim=(-0.5, len(across[0]) - 0.5), ylim=(len(down[0]) - 0.5, -0.5))
        axes.tick_params("y", labelsize=6.5, length=0)
        axes.spines["left"].set_visible(False)
        axes.grid(False)
    keys = [
        Patch(color=c, alpha=0.25, label=name.capitalize())
        for name, (c, _) in VERDICT_MARKS.items()
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure


def _cut(names: list[str], most: int) -> list[list[str]]:
    size = math.ceil(len(names) / math.ceil(len(names) / most))
    return [names[start : start + size] for start in range(0, len(names), size)]


def _label_claim(claim: Claim) -> str:
    return f"{claim['id']} ({claim['published'] or 'ours'})"


def _index_claims(
    rows: Sequence[Claim],
) -> tuple[dict[tuple[str, str], Claim], list[str], list[str]]:
    """Return the Lorenz-95 rows by id and scenario, then the ids and the scenarios in order."""
    claims = {
        (row["id"], row["scenario"]): row
        for row in rows
        if row["study"] == "lorenz95" and not row.get("superseded_by")
    }
    ids, scenarios = (list(dict.fromkeys(names)) for names in zip(*claims, strict=True))
    return claims, ids, scenarios
