"""Write claims, tables and figures into a manuscript's folder, changing only what has moved."""

import csv
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.core import publish_doctree

from bestmember.claims.ledger import Claim
from bestmember.claims.phrases import list_caveats
from bestmember.errors import InputError, warn
from bestmember.provenance import ownership
from bestmember.provenance.stamps import sha256
from bestmember.publishing import claim_values, latex
from bestmember.publishing.print_format import PrintFormat
from bestmember.publishing.selection import name_export
from bestmember.report.content import format_cell
from bestmember.storage.files import atomic, write_table, write_text

#: What cannot stand in the argument of a LaTeX command that looks up a claim or a caption.
_UNUSABLE = re.compile(r"[\\{}%#]")


@dataclass(frozen=True)
class Contents:
    """What to export. Files are named by their paths within the results folder."""

    #: By the name of each study's table of claims, those of its rows that are wanted.
    claims: Mapping[str, Iterable[Claim]] = field(default_factory=dict)
    #: Other tables (`.csv`), and texts (`.txt`).
    tables: Iterable[str] = ()
    #: By the name of each figure's PNG file, how to print it.
    figures: Mapping[str, PrintFormat] = field(default_factory=dict)
    #: The captions of any of the tables and figures, in reStructuredText.
    captions: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Export:
    """What an export did. Files are named by their paths within `folder`."""

    folder: Path
    #: The contents of `claims.json`, `figures.json` and `tables.json`.
    claims: dict[str, dict[str, Any]]
    figures: dict[str, dict[str, Any]]
    tables: dict[str, dict[str, Any]]
    #: The files that were new or different, and those that were already right.
    written: list[str]
    unchanged: list[str]
    #: The files of an earlier export that were deleted, and those that were left as they were.
    removed: list[str]
    left: list[str]


def write_export(results: Path, contents: Contents, folder: Path, *, prune: bool = False) -> Export:
    """Export results that are known to be up to date, as the inputs of a pipeline's job are.

    `bestmember.export` checks that first, and then calls this. Everything is made in a scratch
    folder before `folder` is touched.

    Parameters
    ----------
    results
        The results folder, which is not changed.
    contents
        What to export.
    folder
        Where to write. `docs/export.md` lists the files.
    prune
        Whether to delete the unedited files of earlier exports that are no part of this one.
    """
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch)
        claims: dict[str, dict[str, Any]] = {}
        tables, figures = {}, {}
        for name, rows in contents.claims.items():
            claims |= (own := claim_values.describe_claims(rows))
            write_table(claim_values.tabulate_claims(own), draft / _name_file(name, ".csv"))
            tables[name] = _typeset_table(name, draft)
        for name in contents.tables:
            _copy(results / name, draft / _name_file(name, Path(name).suffix))
            tables[name] = _typeset_table(name, draft)
        if contents.figures:
            from bestmember.publishing.figure_files import write_figures

            figures = write_figures(results, contents.figures, draft)
        figures, tables = (_index(each, contents.captions) for each in (figures, tables))
        _write_indexes(draft, claims, figures, tables)
        changes = _update_folder(draft, folder, prune=prune)
    warn(*list_caveats(claims.values()))
    return Export(folder, claims, figures, tables, *changes)


def _name_file(table: str, suffix: str) -> str:
    return f"tables/{name_export(table)}{suffix}"


def _copy(source: Path, target: Path) -> None:
    with atomic(target) as draft:
        shutil.copyfile(source, draft)


def _typeset_table(name: str, draft: Path) -> dict[str, str]:
    """Write the LaTeX of a table or text that is in `draft` already, and return its files."""
    suffix = Path(name).suffix
    source, typeset = _name_file(name, suffix), _name_file(name, ".tex")
    with (draft / source).open(newline="", encoding="utf-8") as file:
        if suffix == ".csv":
            header, *rows = [list(map(format_cell, row)) for row in csv.reader(file)] or [[]]
            text = latex.format_table([each.replace("_", " ") for each in header], rows)
        else:
            lines = (latex.escape_latex(line) for line in file if line.strip())
            text = latex.PREAMBLE + "\n\n".join(lines) + "\n"
    write_text(text, draft / typeset)
    return {"tex": typeset, suffix[1:]: source}


def _index(entries: Mapping[str, Any], captions: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    def strip_markup(caption: str) -> str:
        tree = publish_doctree(caption, settings_overrides={"_disable_config": True})
        return " ".join(" ".join(p.astext() for p in tree.findall(nodes.paragraph)).split())

    return {
        name_export(name): {**entry, "caption": strip_markup(captions.get(name, ""))}
        for name, entry in sorted(entries.items())
    }


def _write_indexes(draft: Path, claims: Any, figures: Any, tables: Any) -> None:
    for name, index in {"claims": claims, "figures": figures, "tables": tables}.items():
        if unusable := next(filter(_UNUSABLE.search, index), None):
            raise InputError(f"LaTeX cannot use the name `{unusable}`. Rename it, or leave it out.")
        if index:
            text = json.dumps(index, indent=1, ensure_ascii=False) + "\n"
            write_text(text, draft / f"{name}.json")
    if claims:
        write_text(claim_values.define_claim_commands(claims), draft / "claims.tex")
    if figures:
        commands = {
            f"figure{key}": {name: latex.escape_latex(each[key]) for name, each in figures.items()}
            for key in ("title", "caption")
        }
        write_text(latex.define_lookups(commands, "figure", "figures.tex"), draft / "figures.tex")


def _update_folder(
    draft: Path, folder: Path, *, prune: bool
) -> tuple[list[str], list[str], list[str], list[str]]:
    """Copy the files that differ. Return those, and the unchanged, removed and left ones."""
    paths = sorted(path for path in draft.rglob("*") if path.is_file())
    names = [path.relative_to(draft).as_posix() for path in paths]
    unchanged = [
        n for n in names if (folder / n).is_file() and sha256(folder / n) == sha256(draft / n)
    ]
    written = [name for name in names if name not in unchanged]
    earlier = ownership.read_checksums(folder)
    if not earlier:
        ownership.refuse_foreign_folder(folder, written)
    warn(*ownership.make_room(folder, written))
    for name in written:
        _copy(draft / name, folder / name)
        ownership.record_checksums(folder, [name])
    # The list may have been edited, so only the files that are really in the folder count.
    others = [
        name
        for name in earlier
        if name not in names and (folder / name).resolve().is_relative_to(folder.resolve())
    ]
    others = [name for name in others if (folder / name).is_file()]
    # A figure that now has fewer parts must not keep its last ones.
    removed = [
        name
        for name in others
        if prune or re.sub(r"-\d+(\.\w+)$", r"\1", name) in names
        if ownership.is_ours(folder, name, earlier)
    ]
    for name in removed:
        (folder / name).unlink()
    if removed:
        ownership.forget_checksums(folder, removed)
    if unlisted := [name for name in unchanged if earlier.get(name) != sha256(folder / name)]:
        ownership.record_checksums(folder, unlisted)
    return written, unchanged, removed, [name for name in others if name not in removed]
