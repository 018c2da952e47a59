"""A claim, the code that computes it, and the files that it rests on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from textwrap import wrap
from typing import Any

from bestmember.claims import phrases
from bestmember.claims.ledger import fill_columns
from bestmember.claims.qualifiers import add_robustness, recall_flips
from bestmember.config.changes import format_value
from bestmember.errors import InputError
from bestmember.provenance.claim_sources import Function
from bestmember.provenance.claim_tables import list_study_tables, read_claims
from bestmember.provenance.lineage import Lineage, trace
from bestmember.provenance.paths import CLAIMS, RECEIPTS
from bestmember.provenance.stamps import read_receipt
from bestmember.report.lineage_graph import Box, lay_out
from bestmember.util.text import format_list


@dataclass(frozen=True)
class ClaimTrace:
    """A claim, with the functions that computed it and the lineage of the files that they read."""

    #: The claim's row of its table.
    claim: dict[str, str]
    #: Empty for a table of the first release, whose lineage is then that of all of its rows.
    functions: list[Function]
    #: The folder that the files are named from.
    results: str
    lineage: Lineage


@dataclass(frozen=True)
class Origin:
    """The table in which a claim was computed, rather than gathered."""

    table: str
    functions: list[Function]
    #: None for all of the table's inputs.
    inputs: list[str] | None


def trace_claim(id: str, directory: Path) -> ClaimTrace:
    """Find a claim and what it rests on. Raise `InputError`, with similar ids, if it is not there.

    Parameters
    ----------
    id
        The claim's id.
    directory
        A results folder, or the folder of a study or a scenario within one.
    """
    parents = directory.absolute().parents if directory.is_dir() else ()
    folders = [directory, directory / "results", *parents]
    results = next((f.absolute() for f in folders if (f / RECEIPTS).is_dir()), None)
    whole = results is not None and results.is_relative_to(directory.absolute())
    tables = list_study_tables(results if results and whole else directory)
    if not whole and (directory / CLAIMS).is_file():
        tables = [directory / CLAIMS]
    if results is None or not tables:
        raise InputError(
            f"{id} is not a file, and {directory} holds no claims. Name a results folder with -d."
        )
    rows = {row["id"]: (row, table) for table in tables for row in read_claims(table)}
    if id not in rows:
        near = get_close_matches(id, rows) or [other for other in rows if id in other][:3]
        hint = f"Did you mean {' or '.join(near)}?" if near else f"{CLAIMS} lists the ids."
        raise InputError(f"{id} is neither a file nor a claim in {directory}. {hint}")
    row, table = rows[id]
    name = table.absolute().relative_to(results).as_posix()
    if table in list_study_tables(results):  # a scenario's claims are not those that were rerun
        (row,) = add_robustness([row], recall_flips(results))
    origin = find_origin(id, name, results)
    lineage = trace(results / origin.table, origin.inputs)
    if origin.table != name:
        lineage = replace(trace(table, []), inputs=[lineage])
    functions = [function.locate() for function in origin.functions]
    return ClaimTrace(row, functions, str(results), lineage)


def find_origin(id: str, table: str, results: Path) -> Origin:
    """Follow a claim from `table` back through any gathering, to the table that first held it."""
    receipt = read_receipt(results, table)
    if receipt is None:
        return Origin(table, [], None)
    if basis := receipt.claims.get(id):
        return Origin(table, [Function(**each) for each in basis["functions"]], basis["inputs"])
    for name in (name for name in receipt.stamp.inputs if name.endswith(CLAIMS)):
        with suppress(InputError):  # a damaged or deleted input is marked as such in the lineage
            if any(row["id"] == id for row in read_claims(results / name)):
                return find_origin(id, name, results)
    return Origin(table, [], None)


def format_trace(found: ClaimTrace) -> Iterator[str]:
    """Yield the lines that `bestmember trace` prints for a claim.

    Parameters
    ----------
    found
        The result of `trace_claim`.
    """
    yield f"{found.claim['id']}: {found.claim['statement']}"
    for label, text in _list_facts(fill_columns(found.claim)):
        yield from _wrap_labelled(f"  {label:<13}", text)
    for position, function in enumerate(found.functions):
        label = "" if position else "computed by"
        yield f"  {label:<13}{function.name}, {function.file}:{function.line}"
    if not found.functions:
        yield "  Its run did not record what each claim rests on, so the whole table is traced."
    yield "\nIt rests on:"
    nodes = {node.file: node for node in found.lineage.nodes()}
    for box in reversed(lay_out(found.lineage).boxes):
        yield from _format_rule(box, [nodes[name] for name in box.files])
    for node in (node for node in nodes.values() if node.stamp is None):
        yield f"  {node.file}"
        yield from _format_warnings([node])


def _list_facts(claim: dict[str, str]) -> list[tuple[str, str]]:
    remarks = " ".join(phrases.list_remarks(claim))
    kind = claim["kind"]
    if claim["finding"] != claim["id"]:
        kind += f", under {claim['finding']}"
    return [
        ("paper", ", ".join(filter(None, [claim["paper"], claim["source"]]))),
        ("conclusion", claim["conclusion"]),
        ("published", phrases.format_published(claim)),
        ("reproduced", phrases.format_result(claim)),
        ("range", phrases.format_sample(claim)),
        ("replicates", claim["replicate_values"].strip("[]")),
        ("weakest cell", claim["cells"] and f"{claim['weakest_value']} at {claim['weakest_cell']}"),
        ("verdict", phrases.format_verdict(claim, most=None)),
        ("rule", claim["rule"]),
        ("note", remarks.replace(claim["rule"], "").strip()),
        ("caveat", claim["caveat"]),
        ("kind", kind),
        ("data", claim["data"]),
        ("figure", claim["figure"]),
    ]


def _format_rule(box: Box, nodes: list[Lineage]) -> Iterator[str]:
    settings = [
        f"{key}={'|'.join(map(format_value, each))}" for key, each in box.parameters.items()
    ]
    folder = f"{Path(nodes[0].file).parent}/"
    files = [nodes[0].file, *(node.file.removeprefix(folder) for node in nodes[1:])]
    yield f"  {box.rule}, {next(iter(box.files.values())).script}"
    yield from _wrap_labelled("      made ", ", ".join(files))
    yield from _wrap_labelled("      with ", ", ".join(settings))
    yield from _wrap_labelled("      from ", format_list(box.sources, 1))
    yield from _format_warnings(nodes)


def _wrap_labelled(label: str, text: str) -> list[str]:
    indents: dict[str, Any] = {"initial_indent": label, "subsequent_indent": " " * len(label)}
    return wrap(text, 100, **indents, break_long_words=False, break_on_hyphens=False)


def _format_warnings(nodes: list[Lineage]) -> Iterator[str]:
    files: dict[str, list[str]] = {}
    for node in nodes:
        for warning in filter(None, [node.note, node.problem and f"{node.problem}: {node.detail}"]):
            files.setdefault(warning, []).append(Path(node.file).name)
    for warning, names in files.items():
        which = f" ({', '.join(names)})" if len(names) < len(nodes) else ""
        yield f"      ! {warning}{which}"
