"""What the report and `docs/results.md` show, read from a results folder."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.claims.ledger import fill_columns
from bestmember.provenance.held_claims import Rows
from bestmember.provenance.paths import path_of
from bestmember.storage.files import read_table


@dataclass(frozen=True)
class Item:
    """A figure or a table, with its caption in reStructuredText."""

    name: str
    path: Path
    caption: str
    #: The rows of findings that it shows.
    findings: Rows


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    introduction: str
    #: The name of its table of claims, if it has one, and the rows.
    table: str | None
    claims: Rows
    items: list[Item]
    parameters: dict[str, Any]
    #: The files that are shown though out of date, and those that are missing or damaged.
    stale: list[str]
    absent: list[str]

    @property
    def claims_are_stale(self) -> bool:
        return not {item.name for item in self.items}.issuperset(self.stale)

    @property
    def papers(self) -> list[str]:
        return list(dict.fromkeys(claim["paper"] for claim in self.claims))

    @property
    def further_findings(self) -> Rows:
        """The rows of findings that no figure of its own shows."""
        shown = {item.path.stem for item in self.items}
        return [claim for claim in _findings(self.claims) if claim["figure"] not in shown]

    def item_of(self, claim: Mapping[str, str]) -> Item | None:
        return next((item for item in self.items if item.path.stem == claim["figure"]), None)


def read_sections(outline: Sequence[Mapping[str, Any]], results: Path) -> list[Section]:
    """The sections that `pipeline/overview.py` has outlined."""

    def text(name: str | None) -> str:
        return path_of(name, results).read_text("utf-8") if name else ""

    sections = []
    for entry in outline:
        title, _, introduction = text(entry["introduction"]).partition("\n")
        table = entry["claims"]
        claims = [fill_columns(row) for row in read_table(results / table)] if table else []
        items = [
            Item(name, results / name, text(caption), _findings(claims, Path(name).stem))
            for name, caption in entry["items"]
        ]
        state = entry["parameters"], entry["stale"], entry["absent"]
        sections.append(
            Section(
                entry["name"], title or entry["name"], introduction, table, claims, items, *state
            )
        )
    return sections


def _findings(claims: Rows, figure: str | None = None) -> Rows:
    """Those of one figure, or all. The rows of one finding stand together."""
    rows = [c for c in claims if c["kind"] == "finding" and figure in (None, c["figure"])]
    order = list(dict.fromkeys(row["finding"] for row in rows))
    return sorted(rows, key=lambda row: order.index(row["finding"]))


def rounded(cell: str) -> str:
    """A table's cell, with a long decimal cut to four figures."""
    if re.fullmatch(r"-?\d+\.\d{4,}(e[+-]?\d+)?", cell):
        return f"{float(cell):.4g}".replace("-", "−", cell.startswith("-"))
    return cell.removeprefix("'") if cell.startswith(("'=", "'+", "'-", "'@")) else cell
