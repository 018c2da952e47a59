"""`bestmember audit` and `bestmember trace`."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from bestmember.pipeline.audit import Audit
    from bestmember.provenance.lineage import Lineage

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
_FOLDER = "A results folder, or the folder that holds it."
Folder = Annotated[Path | None, typer.Argument(metavar="[DIR]", help=_FOLDER)]
InDirectory = Annotated[Path, typer.Option("--directory", "-d", metavar="DIR", help=_FOLDER)]


def audit(
    folder: Folder = None,
    directory: InDirectory = Path(),
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Also rerun in a scratch folder and compare values.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check every result against its checksum, inputs, code and config; exit 1 on any problem."""
    from bestmember.pipeline.audit import audit as audit_folder
    from bestmember.provenance.paths import resolve_results_folder

    found = audit_folder(resolve_results_folder(directory / (folder or "")), recompute=recompute)
    if as_json:
        fields = {
            "ok": not found.problems,
            "checked": found.checked,
            "not_kept": found.not_kept,
            "answers": {key: asdict(answer) for key, answer in found.answers.items()},
            "findings": [{**asdict(problem), "mend": mend} for problem, mend in found.problems],
        }
        print(json.dumps(fields, indent=1))
    else:
        print("\n".join(_format_audit(found)))
    raise typer.Exit(1 if found.problems else 0)


def _format_audit(found: "Audit") -> Iterator[str]:
    from bestmember.pipeline.audit_answers import QUESTIONS
    from bestmember.provenance.paths import RECORD
    from bestmember.util.text import format_count

    every = [problem for problem, _ in found.problems]
    # An earlier release's files are no fault, and nor is the lack of files that it never made.
    older = [p for p in every if p.problem == "stale" and "release" in p.causes]
    newer = [p for p in every if older and p.problem == "missing" and p.file != RECORD]
    faults = [problem for problem in every if problem not in (*older, *newer)]
    for command in dict.fromkeys(mend for _, mend in found.problems):
        group = [problem for problem, mend in found.problems if mend == command]
        yield from (f"{p.problem:<10} {p.file}: {p.detail}" for p in group if p in faults)
        if older and older[0] in group:
            adds = f", and would add {len(newer)}" if newer else ""
            count = format_count(len(older), "file")
            yield f"An earlier release made {count}. A run would make them again{adds}."
        yield f"To mend: {command}\n"
    yield from (f"{question} {found.answers[key]}" for key, question in QUESTIONS.items())
    if found.not_kept:
        count = format_count(found.not_kept, "result")
        yield f"{count} left out on purpose could be checked only by the receipts."
    if faults:
        verdict = format_count(len(faults), "problem")
    elif older:
        verdict = "all are intact, but this release cannot show that they are up to date"
    elif all(answer.holds for answer in found.answers.values()):
        verdict = "all are intact and up to date"
    else:
        verdict = "all are intact"
    yield f"{found.checked} files checked: {verdict}."


def trace(
    name: Annotated[
        str,
        typer.Argument(metavar="CLAIM_ID|FILE", help="A claim, or a figure, table or data file."),
    ],
    directory: InDirectory = Path(),
    as_json: AsJson = False,
) -> None:
    """Print what a claim or a file rests on, back to the seed or the downloaded data."""
    from bestmember.provenance import lineage
    from bestmember.report.claim_trace import format_trace, trace_claim

    files = [directory / name, directory / "results" / name, Path(name)]
    file = next(filter(lineage.is_traceable, files), None)
    if file or not re.fullmatch(r"[\w-]+", name):
        file = file or Path(name)
        found = _mark_problems(lineage.trace(file), lineage.find_results_folder(file))
        print(json.dumps(asdict(found), indent=1) if as_json else lineage.format_tree(found))
    else:
        claim = trace_claim(name, directory)
        claim = replace(claim, lineage=_mark_problems(claim.lineage, Path(claim.results)))
        print(json.dumps(asdict(claim), indent=1) if as_json else "\n".join(format_trace(claim)))


def _mark_problems(tree: "Lineage", results: Path | None) -> "Lineage":
    if results is None:
        return tree
    from bestmember.pipeline.audit import audit_files

    problems = audit_files(results, {node.file for node in tree.nodes()})
    return tree.mark({problem.file: problem for problem in problems})
