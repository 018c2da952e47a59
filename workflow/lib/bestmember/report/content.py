"""What the report and `docs/results.md` show, read from a results folder."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.claims import verdicts
from bestmember.claims.qualifiers import add_robustness
from bestmember.provenance.claim_tables import Rows
from bestmember.provenance.paths import path_of
from bestmember.storage.files import read_table

#: The paper whose figures are redrawn, for each folder of captions.
_PAPERS = {
    **dict.fromkeys(("lorenz95", "stations", "systems"), verdicts.ROULSTON_SMITH),
    "rank_dressing": verdicts.FORTIN_FAVRE,
    "resolution": verdicts.BUIZZA_RICHARDSON_PALMER,
    "perturbations": verdicts.SMITH_GILMOUR,
}


@dataclass(frozen=True)
class Item:
    """A figure or a table, with its caption in reStructuredText."""

    name: str
    path: Path
    caption: str
    #: The name of the file that holds the caption, or "" if there is none.
    caption_file: str
    #: The rows of the findings that the figure shows, whether counted or not testable.
    findings: Rows

    @property
    def number(self) -> str:
        """The figure's number, such as "7" or "S1", or "" if its name holds none."""
        found = re.search(r"(?:^|_)fig0*([A-Z]?\d+)_", self.path.stem)
        return found[1] if found else ""


@dataclass(frozen=True)
class Section:
    """The part of the report that shows one study."""

    name: str
    title: str
    introduction: str
    #: The name of the study's table of claims, if it has one.
    table: str | None
    claims: Rows
    items: list[Item]
    parameters: dict[str, Any]
    #: The files that are shown though out of date, and those that are missing or damaged.
    stale: list[str]
    absent: list[str]

    @property
    def claims_are_stale(self) -> bool:
        """Whether the table of claims is among the files that are out of date."""
        return not {item.name for item in self.items}.issuperset(self.stale)

    @property
    def papers(self) -> list[str]:
        """The papers whose statements the study tests."""
        return list(dict.fromkeys(claim["paper"] for claim in self.claims))

    @property
    def further_findings(self) -> Rows:
        """The rows of the findings that none of the section's figures shows."""
        shown = {item.path.stem for item in self.items}
        return [claim for claim in _select_findings(self.claims) if claim["figure"] not in shown]

    @property
    def ordered_items(self) -> list[Item]:
        """The figures and then the tables, but first the figure that answers the section.

        That is the figure of its first main conclusion, or else that of the league.
        """
        stems = [*(claim["figure"] for claim in self.claims if claim["conclusion"]), "league"]
        figures = [item for item in self.items if item.path.suffix == ".png"]
        leading = [item for stem in stems for item in figures if item.path.stem == stem][:1]
        tables = [item for item in self.items if item.path.suffix == ".csv"]
        return [*leading, *(item for item in figures if item not in leading), *tables]

    def label_figure(self, item: Item) -> str:
        """Return a figure's number and the paper whose numbering it follows, if it has one."""
        if not item.number:
            return ""
        papers = [claim["paper"] for claim in self.claims if claim["figure"] == item.path.stem]
        study = Path(item.caption_file).parent.name
        paper = _PAPERS.get(study) or next(iter(papers), "")
        if not item.number.isdigit():
            return f"Fig. {item.number}" + (f", our addition to {paper}" if paper else "")
        return f"Fig. {item.number}" + (f", after {paper}" if paper else "")

    def find_figure(self, claim: Mapping[str, str]) -> Item | None:
        """Return the section's figure that shows a claim, or None if it has none."""
        return next((item for item in self.items if item.path.stem == claim["figure"]), None)


def read_sections(
    plans: Sequence[Mapping[str, Any]], results: Path, flips: Mapping[str, str]
) -> list[Section]:
    """Read the claims, introductions and captions of the report's sections.

    Parameters
    ----------
    plans
        For each section, the names of its files and their state, from `pipeline/overview.py`.
    results
        The results folder that holds those files.
    flips
        Where each finding flips with the settings of a stand-in, from `read_flips`.
    """

    def read_text(name: str | None) -> str:
        return path_of(name, results).read_text("utf-8") if name else ""

    sections = []
    for plan in plans:
        title, _, introduction = read_text(plan["introduction"]).partition("\n")
        if part := plan["name"].partition("/")[2]:
            title = f"{title}: {part}"
        table = plan["claims"]
        claims = add_robustness(read_table(results / table), flips) if table else []
        items = [
            Item(
                name=name,
                path=results / name,
                caption=read_text(caption),
                caption_file=caption or "",
                findings=_select_findings(claims, Path(name).stem),
            )
            for name, caption in plan["items"]
        ]
        sections.append(
            Section(
                name=plan["name"],
                title=title or plan["name"],
                introduction=introduction,
                table=table,
                claims=claims,
                items=items,
                parameters=plan["parameters"],
                stale=plan["stale"],
                absent=plan["absent"],
            )
        )
    return sections


def format_cell(cell: str) -> str:
    """Prepare a cell of a CSV table for display.

    A long decimal is cut to four figures. The apostrophe that keeps a spreadsheet from reading
    text as a formula is removed.
    """
    if re.fullmatch(r"-?\d+\.\d{4,}(e[+-]?\d+)?", cell):
        text = f"{float(cell):.4g}"
        return f"−{text[1:]}" if text.startswith("-") else text
    return cell.removeprefix("'") if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def _select_findings(claims: Rows, figure: str | None = None) -> Rows:
    """Return the findings of one figure, or of all, with the rows of each finding together.

    If no row could be counted, as for a user's own system, all rows stand for findings.
    """
    rows = [claim for claim in claims if claim["kind"] in ("finding", "untestable")] or claims
    rows = [claim for claim in rows if figure in (None, claim["figure"])]
    order = list(dict.fromkeys(row["finding"] for row in rows))
    return sorted(rows, key=lambda row: order.index(row["finding"]))
