"""What the report and `docs/results.md` show, read from a results folder."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.files import read_table
from bestmember.provenance.paths import path_of

Rows = list[dict[str, str]]

VERDICTS = ("agrees", "differs", "unclear")


@dataclass(frozen=True)
class Item:
    """A figure or a table, with its caption in reStructuredText."""

    name: str
    path: Path
    caption: str


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    introduction: str
    claims: Rows
    items: list[Item]
    parameters: dict[str, Any]
    #: The files that are shown though out of date, and those that are missing or damaged.
    stale: list[str]
    absent: list[str]

    @property
    def claims_are_stale(self) -> bool:
        return not {item.name for item in self.items}.issuperset(self.stale)


def read_sections(outline: Sequence[Mapping[str, Any]], results: Path) -> list[Section]:
    """The sections that `pipeline/overview.py` has outlined."""

    def text(name: str | None) -> str:
        return path_of(name, results).read_text("utf-8") if name else ""

    sections = []
    for entry in outline:
        title, _, introduction = text(entry["introduction"]).partition("\n")
        claims = read_table(results / entry["claims"]) if entry["claims"] else []
        items = [Item(name, results / name, text(caption)) for name, caption in entry["items"]]
        state = entry["parameters"], entry["stale"], entry["absent"]
        sections.append(
            Section(entry["name"], title or entry["name"], introduction, claims, items, *state)
        )
    return sections


def tally(claims: Rows) -> dict[str, int]:
    counts = Counter(claim["verdict"] for claim in claims)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def verdict_counts(claims: Rows) -> str:
    """The tally as one line of text."""
    counts = ", ".join(f"{count} {verdict}" for verdict, count in tally(claims).items())
    return f"{len(claims)} claims: {counts}."


def claim_numbers(claim: Mapping[str, str]) -> tuple[str, str]:
    """The reproduced value and its range, to as many places as the range deserves."""
    value, low, high = (float(claim[key] or "nan") for key in ("reproduced", "low", "high"))
    if math.isnan(value):
        return "n/a", ""
    if not 0 < high - low < math.inf:
        return rounded(claim["reproduced"]), "exact" if low == high else ""
    places = min(6, max(0, 1 - math.floor(math.log10(high - low))))
    middle, lowest, highest = (f"{x:.{places}f}".replace("-", "−") for x in (value, low, high))
    return middle, f"{lowest} to {highest}"


def rounded(cell: str) -> str:
    """A table's cell, with a long decimal cut to four figures."""
    if re.fullmatch(r"-?\d+\.\d{4,}(e[+-]?\d+)?", cell):
        return f"{float(cell):.4g}".replace("-", "−", cell.startswith("-"))
    return cell.removeprefix("'") if cell.startswith(("'=", "'+", "'-", "'@")) else cell
