"""Figures of the Lorenz-95 claims under each scenario, from the rows of `scenarios.csv`."""

from collections.abc import Sequence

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
    width = max(PAGE, 2.6 + 0.38 * len(scenarios))
    figure, (axes,) = new_figure(
        "Every claim by scenario", width=width, height=1.5 + 0.17 * len(ids)
    )
    for (id, scenario), claim in claims.items():
        column, line = scenarios.index(scenario), ids.index(id)
        axes.barh(
            line, 0.96, 0.9, column - 0.48, color=VERDICT_MARKS[claim["verdict"]][0], alpha=0.25
        )
        text = (
            f"{float(claim['reproduced']):.3f}".replace("-", "−") if claim["reproduced"] else "n/a"
        )
        axes.text(column, line, text, ha="center", va="center", size=6)
    axes.set_xticks(range(len(scenarios)), scenarios, rotation=40, ha="right", size=7)
    axes.set_yticks(range(len(ids)), [_label_claim(claims[id, scenarios[0]]) for id in ids])
    axes.set(xlim=(-0.5, len(scenarios) - 0.5), ylim=(len(ids) - 0.5, -0.5))
    axes.tick_params("y", labelsize=6.5)
    axes.grid(False)
    keys = [
        Patch(color=c, alpha=0.25, label=name.capitalize())
        for name, (c, _) in VERDICT_MARKS.items()
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure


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
