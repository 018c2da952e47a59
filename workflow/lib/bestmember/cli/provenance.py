"""`bestmember audit` and `bestmember trace`."""

import json
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from bestmember.provenance.lineage import Lineage

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
_FOLDER = "A results folder, or the folder that holds it."
Directory = Annotated[Path, typer.Argument(metavar="[DIR]", help=_FOLDER)]
InDirectory = Annotated[Path, typer.Option("--directory", "-d", metavar="DIR", help=_FOLDER)]


def audit(
    directory: Directory = Path(),
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Also rerun in a scratch folder and compare values.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check every result against its checksum, inputs, code and config; exit 1 on any finding."""
    from bestmember.pipeline import audit as auditing
    from bestmember.provenance.paths import results_folder

    outcome = auditing.audit(results_folder(directory), recompute=recompute)
    if as_json:
        findings = [{**asdict(finding), "mend": mend} for finding, mend in outcome.findings]
        print(
            json.dumps(
                {"ok": not findings, "checked": outcome.checked, "findings": findings}, indent=1
            )
        )
    else:
        for command in dict.fromkeys(mend for _, mend in outcome.findings):
            for finding in (finding for finding, mend in outcome.findings if mend == command):
                print(f"{finding.problem:<10} {finding.file}: {finding.detail}")
            print(f"To mend: {command}\n")
        count = len(outcome.findings)
        verdict = (
            f"{count} finding{'s' * (count > 1)}" if count else "all are intact and up to date"
        )
        print(f"{outcome.checked} files checked: {verdict}.")
    raise typer.Exit(1 if outcome.findings else 0)


def trace(
    subject: Annotated[
        str,
        typer.Argument(metavar="CLAIM_ID|FILE", help="A claim, or a figure, table or data file."),
    ],
    directory: InDirectory = Path(),
    as_json: AsJson = False,
) -> None:
    """Print what a claim or a file rests on, back to the seed or the downloaded data."""
    from bestmember.provenance import lineage
    from bestmember.report.claim_trace import format_trace, trace_claim

    files = [directory / subject, directory / "results" / subject, Path(subject)]
    file = next((file for file in files if file.is_file()), None)
    if file or not re.fullmatch(r"[\w-]+", subject):
        file = file or Path(subject)
        found = _marked(lineage.trace(file), lineage.home_of(file))
        print(json.dumps(asdict(found), indent=1) if as_json else lineage.as_tree(found))
    else:
        claim = trace_claim(subject, directory)
        claim = replace(claim, lineage=_marked(claim.lineage, Path(claim.results)))
        print(json.dumps(asdict(claim), indent=1) if as_json else "\n".join(format_trace(claim)))


def _marked(found: "Lineage", results: Path | None) -> "Lineage":
    if results is None:
        return found
    from bestmember.pipeline.audit import findings_among

    findings = findings_among(results, {node.file for node in found.nodes()})
    return found.marked({finding.file: finding for finding in findings})
