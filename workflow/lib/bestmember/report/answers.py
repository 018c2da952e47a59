"""The answers with which sections open, where those come from a table and not from claims."""

from collections import Counter
from pathlib import Path
from statistics import fmean

from bestmember.claims.outcomes import join_words
from bestmember.dressing.methods.summaries import SUMMARIES
from bestmember.provenance.claim_tables import Rows
from bestmember.report.content import Section
from bestmember.storage.files import read_table
from bestmember.util.text import format_count


def answer_section(section: Section) -> str:
    """Return a few sentences that answer a section's question, or "" if it has no such table."""
    writers = {
        "league/league.csv": answer_league,
        "sensitivity/published_gain.csv": _answer_sensitivity,
        "stand_ins/findings.csv": _answer_stand_ins,
    }
    tables: dict[str, Path] = {item.name: item.path for item in section.items}
    for name, write in writers.items():
        if name in tables and (rows := read_table(tables[name])):
            return write(rows)
    return ""


def answer_league(rows: Rows) -> str:
    """Say which method has the lowest CRPS most often, and how best-member dressing compares.

    `rows` are those of `league.csv`. Real archives decide if there are any. `auto` is left out of
    the ranking, since it only repeats the method that it picks.
    """
    real = [row for row in rows if row["data"] == "real"]
    scores: dict[str, dict[str, float]] = {}
    for row in real or rows:
        if row["crps"] and row["method"] != "auto":
            scores.setdefault(row["archive"], {})[row["method"]] = float(row["crps"])
    if not scores:
        return ""
    wins = Counter(min(crps, key=crps.__getitem__) for crps in scores.values())
    best, count = wins.most_common(1)[0]
    leaders = [f"``{name}``" for name in wins if wins[name] == count]
    archives = format_count(len(scores), "real archive" if real else "simulated archive")
    if leaders[1:]:
        opening = (
            f"No one method wins: {join_words(leaders)} each have the lowest CRPS on {count} of "
            f"the {archives}."
        )
    else:
        advice = f"Use ``{best}``. It" if real else f"``{best}``"
        opening = f"{advice} has the lowest CRPS on {count} of the {archives}."
    details = [f"``{best}`` {SUMMARIES[best]}."] if best in SUMMARIES else []
    rivals = {"raw": "the raw ensemble", "best-member": "best-member dressing"}
    margins = []
    for rival, name in rivals.items():
        both = [crps for crps in scores.values() if best in crps and crps.get(rival)]
        if both and rival != best:
            gain = fmean(1 - crps[best] / crps[rival] for crps in both)
            margins.append(f"{abs(gain):.1%} {'below' if gain > 0 else 'above'} that of {name}")
    if margins:
        details.append(f"On average the CRPS of ``{best}`` is {join_words(margins)}.")
    if not real:
        details.append("Simulations are a poor guide here: ``./run public_data`` adds real data.")
    details.append("For your own forecasts, use ``auto``, which tests the candidates on them.")
    return f"{opening}\n\n{' '.join(details)}"


def _answer_sensitivity(rows: Rows) -> str:
    reaching = sum(row["reached"] == "on average" for row in rows)
    return (
        "The ensemble's mean gain over the single forecast reaches the published 0.6 bits in "
        f"{reaching} of the {format_count(len(rows), 'variant')} of the experiment that we tried."
    )


def _answer_stand_ins(rows: Rows) -> str:
    steady = sum(not row["flips_at"] for row in rows)
    return (
        f"Of {format_count(len(rows), 'finding')} on simulated stand-ins, {steady} kept the same "
        "verdict at every other setting that we tried. Only those are counted."
    )
