"""Refresh every number and picture that the README and the docs quote."""

import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from bestmember.errors import InputError
from bestmember.files import atomic, read_table, write_text
from bestmember.provenance.stamps import read_receipt
from bestmember.report.content import Rows, Section, claim_numbers, read_sections, rounded, tally

_PICTURES = (
    "lorenz95/figures/fig07_skill_by_lead.png",
    "sensitivity/figures/headline_claims.png",
    "league/figures/league.png",
    "resolution/figures/figS1_skill_against_cost.png",
    "public_data/figures/falling_creek_fig12_skill.png",
)
_HEADLINES = ("ignorance_gain_lead2", "ignorance_per_doubling", "fbm_plateau", "closure_alpha")
_LONGEST_TABLE = 45
_INTRODUCTION = """# Results

`./run docs` writes this page from `./run all public_data sensitivity` with the default config.
`results/report.html` has every figure. Ranges are 95% ranges; [Method](method.md#claims) gives the
rule behind each verdict."""


def refresh(results: Path, checkout: Path) -> None:
    """Rewrite `docs/results.md`, `docs/pictures/` and the marked tables of other pages."""
    receipt = read_receipt(results, "report.html")
    if receipt is None:
        raise InputError(f"{results} has no report. Run `./run all public_data sensitivity`.")
    sections = read_sections(receipt.stamp.parameters["sections"], results)
    parts = [_INTRODUCTION, *(part for section in sections for part in _section(section))]
    write_text("\n\n".join(parts) + "\n", checkout / "docs" / "results.md")
    for name in _PICTURES:
        if (results / name).is_file():
            with atomic(checkout / "docs" / "pictures" / Path(name).name) as draft:
                shutil.copyfile(results / name, draft)
    _fill(checkout / "README.md", "headlines", _headlines(sections))
    for table in sorted(results.glob("benchmarks*.csv")):
        _fill(checkout / "docs" / "performance.md", table.stem, _table(read_table(table)))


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
    if section.claims:
        yield _claims(section.claims)
    for item in section.items:
        if item.name in _PICTURES:
            yield f"![{item.path.stem.replace('_', ' ')}](pictures/{item.path.name})"
            yield _from_rst(item.caption)
        elif (
            item.path.suffix == ".csv" and 0 < len(rows := read_table(item.path)) <= _LONGEST_TABLE
        ):
            yield f"`{item.name}`: {_from_rst(item.caption)}"
            yield _table(rows)


def _claims(claims: Rows) -> str:
    rows = [
        [f"{c['statement']} (`{c['id']}`)", c["published"], *claim_numbers(c), c["verdict"]]
        for c in claims
    ]
    return markdown_table(["Statement", "Published", "Reproduced", "Range", "Verdict"], rows)


def _headlines(sections: list[Section]) -> str:
    claims = {claim["id"]: claim for section in sections for claim in section.claims}
    counts = ", ".join(f"{n} `{verdict}`" for verdict, n in tally(list(claims.values())).items())
    return f"{_claims([claims[id] for id in _HEADLINES])}\n\nAll {len(claims)} claims: {counts}."


def _from_rst(text: str) -> str:
    return text.strip().replace("``", "`")
