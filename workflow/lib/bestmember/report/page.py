"""Render the report as one HTML page that needs no network and no script."""

import base64
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
from docutils.core import publish_parts
from markupsafe import Markup

from bestmember.claims.ledger import VERDICTS, fill_columns, findings
from bestmember.claims.moves import moves
from bestmember.claims.phrases import claim_numbers, standing
from bestmember.config.changes import as_typed
from bestmember.provenance.held_claims import Rows
from bestmember.provenance.history import read_history
from bestmember.report.content import read_sections, rounded
from bestmember.report.cross_links import CrossLinks
from bestmember.report.lede import lede
from bestmember.report.lineage_graph import BOX_HEIGHT
from bestmember.storage.files import read_table
from bestmember.util.text import format_count

_ROWS_SHOWN = 150


def gather_claims(tables: Iterable[Path]) -> Rows:
    return [fill_columns(row) for path in tables for row in read_table(path)]


def render(
    templates: Path,
    results: Path,
    *,
    title: str,
    sections: list[dict[str, Any]],
    settings: list[dict[str, Any]],
    since: dict[str, Any] | None,
) -> str:
    """Everything but the pipeline's own captions is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(templates),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(
        rst=_from_rst,
        embedded=_embedded,
        rows=read_table,
        numbers=claim_numbers,
        standing=standing,
        counted=format_count,
        rounded=rounded,
        typed=as_typed,
    )
    environment.globals.update(
        links=CrossLinks(results), verdicts=VERDICTS, box_height=BOX_HEIGHT, rows_shown=_ROWS_SHOWN
    )
    read = read_sections(sections, results)
    claims = [claim for section in read for claim in section.claims]
    return environment.get_template("report.html").render(
        title=title,
        sections=read,
        claims=claims,
        lede=lede(claims),
        tallies=_tallies(claims),
        settings=settings,
        since=since and since | _since(since["run"], claims, results),
    )


def _tallies(claims: Rows) -> dict[str, dict[str, Rows]]:
    """The findings by paper and kind of data."""
    papers: dict[str, dict[str, Rows]] = {}
    for finding in findings(claims):
        papers.setdefault(finding["paper"], {}).setdefault(finding["data"], []).append(finding)
    return papers


def _since(number: int, claims: Rows, results: Path) -> dict[str, Any]:
    (run,) = (run for run in read_history(results) if run.number == number)
    old, new = ({claim["id"] for claim in each} for each in (run.claims, claims))
    return {"moves": moves(run.claims, claims), "added": new - old, "removed": old - new}


def _from_rst(text: str) -> Markup:
    settings = {"halt_level": 2, "_disable_config": True}
    return Markup(publish_parts(text, writer="html5", settings_overrides=settings)["fragment"])


def _embedded(picture: Path) -> dict[str, object]:
    content = picture.read_bytes()
    width, height = (int.from_bytes(content[at : at + 4]) for at in (16, 20))  # PNG's header
    source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
    return {"source": source, "width": width * 5 // 8, "height": height * 5 // 8}
