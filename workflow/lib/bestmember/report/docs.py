"""Refresh every number and picture that the README and the docs quote."""

import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from textwrap import fill

from bestmember.claims import phrases
from bestmember.claims.ledger import VERDICTS, Claim, conclusions, findings, untestable_findings
from bestmember.provenance.claim_tables import Rows
from bestmember.report.answers import answer_section
from bestmember.report.content import Section, format_cell
from bestmember.report.headline import describe_papers, split_headline, write_headline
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

`./run docs` writes this page from `./run all public_data sensitivity stand_ins` with the default
config. `results/report.html` has every figure, and the [glossary](glossary.md) has the terms."""
_HOW_TO_READ = """\
A *finding* is a result of a paper that could have come out otherwise here. Our value for it has a
95% range in brackets, and "35 of 36" counts the leads, sizes, users or sites that are on the
paper's side. [Method](method.md#claims) gives the rule behind each verdict. A finding that was
tested in several ways is shown by one of them, and
[the full ledger](../workflow/lib/bestmember/published/claims.csv) has every test."""


def refresh_docs(sections: list[Section], results: Path, checkout: Path) -> None:
    """Rewrite `docs/results.md`, `docs/pictures/` and the marked passages of other pages.

    Parameters
    ----------
    sections
        The report's sections, from `read_sections`.
    results
        The results folder that they were read from.
    checkout
        The folder that holds `README.md` and `docs/`.
    """
    claims = [claim for section in sections for claim in section.claims]
    opening = "\n\n".join(filter(None, _write_main_result(claims)))
    parts = [_INTRODUCTION, opening, *_write_verdicts(claims)]
    parts += [part for each in sections for part in _write_section(each)]
    write_text("\n\n".join(parts) + "\n", checkout / "docs" / "results.md")
    for name in _PICTURES:
        if (results / name).is_file():
            with atomic(checkout / "docs" / "pictures" / Path(name).name) as draft:
                shutil.copyfile(results / name, draft)
    _fill_passage(checkout / "README.md", "headlines", opening)
    if all((results / name).is_file() for name in (_CHANCES, _SINGLE_RUNS)):
        tables = (read_table(results / name) for name in (_CHANCES, _SINGLE_RUNS))
        note = fill(describe_closure(*tables), 100)
        _fill_passage(checkout / "docs" / "method.md", "closure", note)
    for table in sorted(results.glob("benchmarks*.csv")):
        timings = _format_csv_table(read_table(table))
        _fill_passage(checkout / "docs" / "performance.md", table.stem, timings)


def describe_closure(chances: Rows, single_runs: Rows) -> str:
    """Say which layout of Lorenz-95's fast variables makes the paper's closure likelier.

    The *closure* is the straight line that stands in for the fast variables, whose two coefficients
    the paper prints. The layouts are one ring of 32, and separate rings of 4. The text also says in
    how many runs each layout reaches the paper's gain in skill.

    `chances` and `single_runs` are the rows of `closure_chances.csv` and `single_runs.csv`.
    """
    names = {"one": "one ring", "separate": "eight small rings"}
    points = min(int(row["points"]) for row in chances)
    chance = {r["fast_rings"]: float(r["chance"]) for r in chances if int(r["points"]) == points}
    favoured, other = sorted(names, key=chance.__getitem__, reverse=True)
    runs = {row["fast_rings"]: row for row in single_runs}
    reaching, count = "runs_reaching_published", "runs"
    return (
        f"The paper's slope and intercept are more typical of {names[favoured]} than of "
        f"{names[other]}. Among fits to {points} points, {chance[favoured]:.1%} stray as far from "
        f"the usual fit as the paper's does if the fast variables form {names[favoured]}, and "
        f"{chance[other]:.1%} if they form {names[other]}. We also repeated the whole experiment "
        f"many times, with forecasts that start {runs[favoured]['start_spacing']} time units "
        f"apart. With {names[favoured]} it reached the published gain in "
        f"{runs[favoured][reaching]} of {runs[favoured][count]} runs, and with {names[other]} in "
        f"{runs[other][reaching]}."
    )


def _write_main_result(claims: Rows) -> Iterator[str]:
    """Yield the paragraphs that the README and the page of results share."""
    yield from (_fill(" ".join(part)) for part in split_headline(write_headline(claims)))
    papers = describe_papers(claims).items()
    yield "\n".join(_fill(f"- **{paper}** {outcome}", "  ") for paper, outcome in papers)
    if any("stand-in" in outcome for _, outcome in papers):
        yield "Where a paper's data are not public, simulations or other real data stand in."


def _fill(text: str, indent: str = "") -> str:
    return fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


def _write_verdicts(claims: Rows) -> Iterator[str]:
    yield "## The verdicts"
    yield _HOW_TO_READ
    rows, paper = [], None
    for conclusion in conclusions(claims):
        name = "" if conclusion.paper == paper else conclusion.paper
        rows.append([name, conclusion.text, "<br>".join(phrases.list_outcomes(conclusion, 2))])
        paper = conclusion.paper
    if rows:
        yield _format_table(["Paper", "Main conclusion", "Verdict"], rows)
    counted = "These are the counts of all findings, large and small."
    yield fill(f"{counted} {phrases.describe_uncounted(claims)}", 100)
    header = ["Paper", "Data", *(verdict.capitalize() for verdict in VERDICTS)]
    yield _format_table(header, phrases.tabulate_counts(claims))


def _write_section(section: Section) -> Iterator[str]:
    yield f"## {section.title}"
    if answer := answer_section(section):
        yield from map(_fill, _convert_rst(answer).split("\n\n"))
    yield _convert_rst(section.introduction)
    for item in section.items:
        if item.name in _PICTURES:
            yield f"![{item.path.stem.replace('_', ' ')}](pictures/{item.path.name})"
            yield _convert_rst(item.caption)
    if section.claims:
        yield _format_findings(section)
    if ours := [claim for claim in section.claims if claim["kind"] == "extension"]:
        rows = [_format_claim(claim) for claim in ours]
        yield _format_table(["Our own test", "Published", "Reproduced", "Verdict"], rows)
    for item in section.items:
        if item.path.suffix == ".csv" and 0 < len(table := read_table(item.path)) <= _LONGEST_TABLE:
            yield f"`{item.name}`: {_convert_rst(item.caption)}"
            yield _format_csv_table(table)


def _format_findings(section: Section) -> str:
    """Return a table with a line for each finding, in the report's order, the untestable last."""
    claims = [row for item in section.items for row in item.findings] + section.further_findings
    rows = []
    for finding in findings(claims) + untestable_findings(claims):
        paper = finding["paper"] if len(section.papers) > 1 else ""
        rows.append([", ".join(filter(None, [paper, finding["source"]])), *_format_claim(finding)])
    return _format_table(["Source", "Finding", "Published", "Reproduced", "Verdict"], rows)


def _format_claim(claim: Claim) -> list[str]:
    others = len(claim.get("ids", "").split()) - 1
    label = f"`{claim['id']}` and {others} more" if others > 0 else f"`{claim['id']}`"
    statement = f"**{claim['statement']}**" if claim["conclusion"] else claim["statement"]
    return [
        "<br>".join([f"{statement} ({label})", *phrases.list_remarks(claim)]),
        phrases.format_published(claim),
        phrases.format_result(claim),
        phrases.format_verdict(claim),
    ]


def _fill_passage(page: Path, name: str, content: str) -> None:
    """Put new content between `<!-- name -->` and `<!-- end -->`."""
    pattern = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    write_text(pattern.sub(lambda _: content + "\n", page.read_text("utf-8"), count=1), page)


def _format_csv_table(rows: Rows) -> str:
    header = [name.replace("_", " ") for name in rows[0]]
    return _format_table(header, [list(map(format_cell, row.values())) for row in rows])


def _format_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |" for line in lines)


def _convert_rst(text: str) -> str:
    return text.strip().replace("``", "`")
