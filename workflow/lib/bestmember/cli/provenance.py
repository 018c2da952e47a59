"""`bestmember audit` and `bestmember trace`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]


def audit(
    directory: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A results folder, or the folder that holds it.")
    ] = Path(),
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Also rerun in a scratch folder and compare values.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check every result against its checksum, inputs, code and config; exit 1 on any finding."""
    from bestmember.pipeline import audit as auditing

    outcome = auditing.audit(auditing.results_folder(directory), recompute=recompute)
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
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A figure, table or data file.")],
    as_json: AsJson = False,
) -> None:
    """Print what made a file, back to the seed or the downloaded data."""
    from bestmember.provenance import lineage

    found = lineage.trace(file)
    print(json.dumps(asdict(found), indent=1) if as_json else lineage.as_tree(found))
