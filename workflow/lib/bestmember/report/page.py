"""Render the report as one HTML page that needs no network and no script."""

import base64
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
from docutils.core import publish_parts
from markupsafe import Markup

from bestmember.files import read_table
from bestmember.provenance.lineage import as_tree, trace
from bestmember.report.content import claim_numbers, read_sections, rounded, tally

_ROWS_SHOWN = 150


def gather_claims(tables: Iterable[Path]) -> list[dict[str, str]]:
    return [row for path in tables for row in read_table(path)]


def render(template: Path, results: Path, title: str, sections: list[dict[str, Any]]) -> str:
    """Everything but the pipeline's own captions is escaped."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters.update(
        rst=_from_rst,
        embedded=_embedded,
        rows=read_table,
        lineage=trace,
        tree=as_tree,
        tally=tally,
        numbers=claim_numbers,
        rounded=rounded,
        setting=lambda value: json.dumps(value, ensure_ascii=False),
    )
    page = environment.from_string(template.read_text("utf-8"))
    return page.render(
        title=title, sections=read_sections(sections, results), rows_shown=_ROWS_SHOWN
    )


def _from_rst(text: str) -> Markup:
    settings = {"halt_level": 2, "_disable_config": True}
    return Markup(publish_parts(text, writer="html5", settings_overrides=settings)["fragment"])


def _embedded(picture: Path) -> dict[str, object]:
    content = picture.read_bytes()
    width, height = (int.from_bytes(content[at : at + 4]) for at in (16, 20))  # PNG's header
    source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
    return {"source": source, "width": width * 5 // 8, "height": height * 5 // 8}
