"""Refresh every number and picture that the README and the docs quote."""

import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from textwrap import fill

from bestmember.claims.ledger import VERDICTS, findings
from bestmember.claims.phrases import claim_numbers, count_rows
from bestmember.provenance.held_claims import Rows
from bestmember.report.content import Section, rounded
from bestmember.report.lede import lede
from bestmember.storage.files import atomic, read_table, write_text

_PICTURES = (
    "lorenz95/figures/fig07_skill_by_lead.png",
    "sensitivity/figures/headline_claims.png",
    "league/figures/league.png",
    "resolution/figures/figS1_skill_against_cost.png",
    "public_data/figures/falling_creek_fig12_skill.png",
)
_CHANCES, _SINGLE_RUNS = "lorenz95/closure_chances.csv", "sensitivity/single_runs.csv"
_LONGEST_TABLE = 16
_INTRODUCTION = """# Results

`./run docs` writes this page from `./run all public_data sensitivity` with the default config.
`results/report.html` has every figure. Ranges are 95% ranges; [Method](method.md#claims) gives the
rule behind each verdict. A finding of several rows is shown by the one that decides it. Its other
rows, and those that are no findings, are in
[the full ledger](../workflow/lib/bestmember/published/claims.csv)."""


def refresh(sections: list[Section], results: Path, checkout: Path) -> None:
    """Rewrite `docs/results.md`, `docs/pictures/` and the marked tables of other pages."""
    claims = [claim for section in sections for claim in section.claims]
    opening = fill(" ".join(lede(claims)), 100, break_on_hyphens=False)
    parts = [_INTRODUCTION, opening, _counts(claims)]
    parts += (part for section in sections for part in _section(section))
    write_text("\n\n".join(parts) + "\n", checkout / "docs" / "results.md")
    for name in _PICTURES:
        if (results / name).is_file():
            with atomic(checkout / "docs" / "pictures" / Path(name).name) as draft:
                shutil.copyfile(results / name, draft)
    _fill(checkout / "README.md", "headlines", f"{opening}\n\n{_counts(claims)}")
    if all((results / name).is_file() for name in (_CHANCES, _SINGLE_RUNS)):
        tables = (read_table(results / name) for name in (_CHANCES, _SINGLE_RUNS))
        _fill(checkout / "README.md", "closure", fill(closure_sentences(*tables), 100))
    for table in sorted(results.glob("benchmarks*.csv")):
        _fill(checkout / "docs" / "performance.md", table.stem, _table(read_table(table)))


def closure_sentences(chances: Rows, single_runs: Rows) -> str:
    """Which kind of ring the printed closure favours, and how often each gives the paper's gain."""
    names = {"one": "the default ring of 32", "separate": "rings of 4"}
    points = min(int(row["points"]) for row in chances)
    chance = {r["fast_rings"]: float(r["chance"]) for r in chances if int(r["points"]) == points}
    favoured, other = sorted(names, key=chance.__getitem__, reverse=True)
    runs = {row["fast_rings"]: row for row in single_runs}
    reaching, count = "runs_reaching_published", "runs"
    return (
        f"The printed closure favours {names[favoured]} for the fast variables: "
        f"{chance[favoured]:.1%} of fits to {points} points lie as far out as it does, against "
        f"{chance[other]:.1%} for {names[other]}. With starts "
        f"{runs[favoured]['start_spacing']} apart, that reading reaches the published gain in "
        f"{runs[favoured][reaching]} of {runs[favoured][count]} runs, and the other in "
        f"{runs[other][reaching]}."
    )


def _fill(page: Path, name: str, content: str) -> None:
    """Put new content between `<!-- name -->` and `<!-- end -->`."""
    pattern = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    write_text(pattern.sub(lambda _: content + "\n", page.read_text("utf-8"), count=1), page)


def _table(rows: Rows) -> str:
    header = [name.replace("_", " ") for name in rows[0]]
    return markdown_table(header, [list(map(rounded, row.values())) for row in rows])


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |" for line in lines)


def _section(section: Section) -> Iterator[str]:
    yield f"## {section.title}"
    yield _from_rst(section.introduction)
    for item in section.items:
        if item.name in _PICTURES:
            yield f"![{item.path.stem.replace('_', ' ')}](pictures/{item.path.name})"
            yield _from_rst(item.caption)
    if section.claims:
        yield _findings(section)
    for item in section.items:
        if item.path.suffix == ".csv" and 0 < len(rows := read_table(item.path)) <= _LONGEST_TABLE:
            yield f"`{item.name}`: {_from_rst(item.caption)}"
            yield _table(rows)


def _findings(section: Section) -> str:
    """A line for each finding, in the report's order. It is the row that decides its verdict."""
    shown = [row for item in section.items for row in item.findings] + section.further_findings
    several = len(section.papers) > 1
    rows = []
    for finding in findings(shown):
        others = len(finding["ids"].split()) - 1
        source = ", ".join(filter(None, [finding["paper"] * several, finding["source"]]))
        label = f"`{finding['id']}`" + f" and {others} more" * bool(others)
        rows.append([source, f"{finding['statement']} ({label})", *_outcome(finding)])
    return markdown_table(["Source", "Finding", "Published", "Reproduced", "Verdict"], rows)


def _outcome(claim: Mapping[str, str]) -> list[str]:
    value, spread = claim_numbers(claim)
    return [claim["published"], f"{value} ({spread})" if spread else value, claim["verdict"]]


def _counts(claims: Rows) -> str:
    header = ["Paper", "Data", *(verdict.capitalize() for verdict in VERDICTS)]
    return markdown_table(header, count_rows(claims))


def _from_rst(text: str) -> str:
    return text.strip().replace("``", "`")
