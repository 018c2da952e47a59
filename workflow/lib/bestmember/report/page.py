"""Render the report as one HTML page that needs no network, and can be read without scripts."""

import base64
import hashlib
import operator
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
from docutils.core import publish_parts
from markupsafe import Markup

from bestmember.claims import outcomes, phrases
from bestmember.claims.ledger import VERDICTS, findings
from bestmember.claims.moves import moves
from bestmember.claims.qualifiers import add_robustness
from bestmember.claims.references import REFERENCES
from bestmember.config.changes import format_value
from bestmember.provenance.claim_tables import Rows, mark_stale
from bestmember.provenance.history import read_history
from bestmember.report.answers import answer_section
from bestmember.report.content import format_cell, read_sections
from bestmember.report.cross_links import CrossLinks
from bestmember.report.headline import describe_papers, list_bars, split_headline, write_headline
from bestmember.report.lineage_graph import BOX_HEIGHT
from bestmember.report.listings import Listings
from bestmember.report.terms import Terms, name_anchor
from bestmember.storage.files import read_table
from bestmember.util.text import format_count

_ROWS_SHOWN = 150


def gather_claims(
    tables: Iterable[Path], flips: Mapping[str, str], stale: Collection[str] = ()
) -> Rows:
    """Join the studies' tables of claims into one, with every column.

    Parameters
    ----------
    tables
        The paths of the studies' own `claims.csv` files.
    flips
        Where each finding flips with the settings of a stand-in, from `read_flips`.
    stale
        The ids of the claims that are out of date, for the column `stale`.
    """
    claims = add_robustness((row for path in tables for row in read_table(path)), flips)
    return mark_stale(claims, stale)


def render(
    templates: Path,
    results: Path,
    *,
    title: str,
    sections: list[dict[str, Any]],
    settings: list[dict[str, Any]],
    since: dict[str, Any] | None,
    flips: Mapping[str, str],
    article: str | None = None,
) -> str:
    """Return the report as HTML. All text but the pipeline's own captions is escaped.

    Parameters
    ----------
    templates
        The folder that holds `report.html` and the templates that it includes.
    results
        The results folder to report on.
    title
        The page's heading.
    sections
        For each section, the names of its files and their state, from `pipeline/overview.py`.
    settings
        The settings that are not the defaults, each with its `key`, `old` and `new` value.
    since
        The number of the earlier `run` to compare with and the `settings` changed since, if any.
    flips
        Where each finding flips with the settings of a stand-in, from `read_flips`.
    article
        The name of the replication article within `results`, if there is one to link to.
    """
    contents = read_sections(sections, results, flips)
    claims = [claim for section in contents for claim in section.claims]
    template = _make_environment(templates, results).get_template("report.html")
    script = (templates / "report.js").read_text("utf-8")
    return template.render(
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=version("bestmember"),
        commit=next((run.commit for run in reversed(read_history(results))), "unknown"),
        article=article,
        title=title,
        sections=contents,
        claims=claims,
        caveats=phrases.list_caveats(claims),
        headline=split_headline(write_headline(claims)),
        bars=list_bars(claims),
        papers=describe_papers(claims),
        differing=[row for row in findings(claims) if row["verdict"] == "differs"],
        stale={claim["id"] for each in contents if each.claims_are_stale for claim in each.claims},
        tallies=_group_findings(claims),
        uncounted=phrases.describe_uncounted(claims),
        settings=settings,
        since=since and since | _compare_with_run(since["run"], claims, results),
    )


def _make_environment(templates: Path, results: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(templates),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    terms = Terms()
    environment.filters.update(
        explain=terms.explain,
        name_anchor=name_anchor,
        answer_section=answer_section,
        group_conclusions=outcomes.group_conclusions,
        list_own_conclusions=outcomes.list_own_conclusions,
        judge_conclusion=outcomes.judge_conclusion,
        describe_outcome=outcomes.describe_outcome,
        rst=_render_rst,
        embed_picture=_embed_picture,
        read_table=read_table,
        format_cell=format_cell,
        format_count=format_count,
        format_setting=format_value,
        format_published=phrases.format_published,
        format_result=phrases.format_result,
        format_sample=phrases.format_sample,
        format_outcome=phrases.format_outcome,
        format_exceptions=phrases.format_exceptions,
        name_verdict=phrases.name_verdict,
        list_remarks=phrases.list_remarks,
    )
    environment.tests.update(contains=operator.contains)
    environment.globals.update(
        links=CrossLinks(results),
        code=Listings(),
        terms=terms,
        references=REFERENCES,
        verdicts=VERDICTS,
        box_height=BOX_HEIGHT,
        rows_shown=_ROWS_SHOWN,
    )
    return environment


def _group_findings(claims: Rows) -> dict[str, dict[str, Rows]]:
    """Return the findings by paper, and then by kind of data."""
    papers: dict[str, dict[str, Rows]] = {}
    for finding in findings(claims):
        papers.setdefault(finding["paper"], {}).setdefault(finding["data"], []).append(finding)
    return papers


def _compare_with_run(number: int, claims: Rows, results: Path) -> dict[str, Any]:
    (run,) = (run for run in read_history(results) if run.number == number)
    old, new = ({claim["id"] for claim in each} for each in (run.claims, claims))
    return {"moves": moves(run.claims, claims), "added": new - old, "removed": old - new}


@cache
def _render_rst(text: str) -> Markup:
    settings = {"halt_level": 2, "_disable_config": True}
    return Markup(publish_parts(text, writer="html5", settings_overrides=settings)["fragment"])


def _embed_picture(picture: Path) -> dict[str, object]:
    content = picture.read_bytes()
    width, height = (int.from_bytes(content[at : at + 4]) for at in (16, 20))  # PNG's header
    source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
    return {"source": source, "width": width * 5 // 8, "height": height * 5 // 8}
