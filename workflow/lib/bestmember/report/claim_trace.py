"""A claim, the code that computes it, and the files that it rests on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from textwrap import wrap

from bestmember.claims.phrases import claim_numbers
from bestmember.config.changes import as_typed
from bestmember.errors import InputError
from bestmember.provenance.claim_sources import Function
from bestmember.provenance.held_claims import read_claims, study_tables
from bestmember.provenance.lineage import Lineage, trace
from bestmember.provenance.paths import CLAIMS, RECEIPTS
from bestmember.provenance.stamps import read_receipt
from bestmember.report.lineage_graph import Box, draw


@dataclass(frozen=True)
class ClaimTrace:
    #: Its row.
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
    """`directory` is a results folder, or the folder of a study or a scenario within one."""
    parents = directory.absolute().parents if directory.is_dir() else ()
    folders = [directory, directory / "results", *parents]
    results = next((f.absolute() for f in folders if (f / RECEIPTS).is_dir()), None)
    whole = results is not None and results.is_relative_to(directory.absolute())
    tables = study_tables(results if results and whole else directory)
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
    origin = origin_of(id, name, results)
    lineage = trace(results / origin.table, origin.inputs)
    if origin.table != name:
        lineage = replace(trace(table, []), inputs=[lineage])
    functions = [function.locate() for function in origin.functions]
    return ClaimTrace(row, functions, str(results), lineage)


def origin_of(id: str, table: str, results: Path) -> Origin:
    receipt = read_receipt(results, table)
    if receipt is None:
        return Origin(table, [], None)
    if basis := receipt.claims.get(id):
        return Origin(table, [Function(**each) for each in basis["functions"]], basis["inputs"])
    for name in (name for name in receipt.stamp.inputs if name.endswith(CLAIMS)):
        with suppress(InputError):  # a damaged or deleted input is marked as such in the lineage
            if any(row["id"] == id for row in read_claims(results / name)):
                return origin_of(id, name, results)
    return Origin(table, [], None)


def claim_lines(found: ClaimTrace) -> Iterator[str]:
    claim, (value, spread) = found.claim, claim_numbers(found.claim)
    part_of = claim.get("finding") not in (None, "", claim["id"])
    facts = [
        ("paper", ", ".join(filter(None, [claim["paper"], claim.get("source")]))),
        ("published", claim["published"]),
        ("reproduced", f"{value} ({spread})" if spread else value),
        ("verdict", claim["verdict"]),
        ("kind", claim.get("kind", "") + f", under {claim.get('finding')}" * part_of),
        ("data", claim["data"]),
        ("figure", claim.get("figure", "")),
        *(
            ("" if position else "computed by", f"{each.name}, {each.file}:{each.line}")
            for position, each in enumerate(found.functions)
        ),
    ]
    yield f"{claim['id']}: {claim['statement']}"
    yield from (f"  {label:<13}{text}" for label, text in facts if text)
    if not found.functions:
        yield "  Its run did not record what each claim rests on, so the whole table is traced."
    yield "\nIt rests on:"
    nodes = {node.file: node for node in found.lineage.nodes()}
    for box in reversed(draw(found.lineage).boxes):
        yield from _rule_lines(box, [nodes[name] for name in box.files])
    for node in (node for node in nodes.values() if node.stamp is None):
        yield f"  {node.file}"
        yield from _warnings([node])


def _rule_lines(box: Box, nodes: list[Lineage]) -> Iterator[str]:
    settings = [f"{key}={'|'.join(map(as_typed, each))}" for key, each in box.parameters.items()]
    sources = box.sources
    more = f" and {len(sources) - 1} more" * (len(sources) > 1)
    folder = f"{Path(nodes[0].file).parent}/"
    files = [nodes[0].file, *(node.file.removeprefix(folder) for node in nodes[1:])]
    yield f"  {box.rule}, {next(iter(box.files.values())).script}"
    for label, items in (("made", files), ("with", settings), ("from", sources[:1])):
        text = ", ".join(items) + more * (label == "from")
        lines = wrap(text, 89, break_long_words=False, break_on_hyphens=False)
        yield from (f"      {'' if at else label:<5}{line}" for at, line in enumerate(lines))
    yield from _warnings(nodes)


def _warnings(nodes: list[Lineage]) -> Iterator[str]:
    marks: dict[str, list[str]] = {}
    for node in nodes:
        for mark in filter(None, [node.note, node.problem and f"{node.problem}: {node.detail}"]):
            marks.setdefault(mark, []).append(Path(node.file).name)
    for mark, names in marks.items():
        yield f"      ! {mark}" + f" ({', '.join(names)})" * (len(names) < len(nodes))
