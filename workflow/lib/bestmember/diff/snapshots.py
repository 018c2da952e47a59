"""Snapshots: all that `diff` compares of a folder, or of one run in its history."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.claims.qualifiers import add_robustness, recall_flips
from bestmember.errors import InputError
from bestmember.provenance.claim_tables import Rows, list_stale, mark_stale, read_folder_claims
from bestmember.provenance.history import (
    Run,
    find_damaged_entries,
    read_history,
    read_latest_run,
    read_steps,
    read_unclosed_claims,
)
from bestmember.provenance.paths import CLAIMS, REPORT
from bestmember.provenance.steps import Step, collect_steps


@dataclass(frozen=True)
class Snapshot:
    """One side of a comparison."""

    #: What messages call it, such as `run 2`.
    name: str
    claims: Rows
    #: Empty if the folder has lost the record of the run.
    config: dict[str, Any]
    #: The commit, Python and platform. They are shown, but are no difference in themselves.
    setting: dict[str, str]
    #: The fingerprints of each script. There are several if some results are stale.
    code: dict[str, list[str]]
    #: The versions of each package, likewise.
    versions: dict[str, list[str]]
    #: How each file was made, by name; None if that was not kept.
    steps: dict[str, Step] | None = None
    #: The `Run.status` of the run, or of the folder's latest run; `unknown` if that is lost.
    status: str = "succeeded"


def snapshot_folder(results: Path, *, verify: bool = True) -> Snapshot:
    """Take a snapshot of what a results folder holds now, with the config of its latest run.

    With `verify`, every file is read, so that one that was edited counts as another file.
    """
    run = read_latest_run(results)
    claims = add_robustness(read_folder_claims(results), recall_flips(results))
    if run and not (results / CLAIMS).is_file():  # the gathered table holds the marks
        claims = mark_stale(claims, set(list_stale(_read_run_claims(run, results))))
    return assemble_snapshot(str(results), claims, run, collect_steps(results, verify=verify))


def snapshot_run(results: Path, number: int) -> Snapshot:
    """Take a snapshot of a results folder as the run `number` left it.

    Raises `InputError` if there is no such run, or its entry is damaged.
    """
    runs, damaged = (
        {run.number: run for run in read_history(results)},
        find_damaged_entries(results),
    )
    if number in damaged:
        raise InputError(
            f"Run {number} of {results} cannot be read: its entry is {damaged[number]}. "
            "`bestmember audit` says how to mend the folder."
        )
    if number not in runs:
        raise InputError(f"{results} has no run {number}. `bestmember history` lists its runs.")
    steps = read_steps(results, number)
    if steps is None and number == max([*runs, *damaged]):
        steps = collect_steps(results)
    return assemble_snapshot(
        f"run {number}", _read_run_claims(runs[number], results), runs[number], steps
    )


def _read_run_claims(run: Run, results: Path) -> Rows:
    return read_unclosed_claims(results) if run.status == "running" else run.claims


def assemble_snapshot(
    name: str, claims: Rows, run: Run | None, steps: dict[str, Step] | None
) -> Snapshot:
    """Make a snapshot of some claims and steps, with the config and the status of `run`."""
    if steps is not None:
        # These only repeat the other files, and the report speaks of the folder's own history.
        steps = {n: step for n, step in steps.items() if step.edited or n not in (REPORT, CLAIMS)}
    code: dict[str, set[str]] = {}
    versions: dict[str, set[str]] = {}
    for step in (steps or {}).values():
        code.setdefault(step.script, set()).add(step.code)
        for package, version in step.versions.items():
            versions.setdefault(package, set()).add(version)
    return Snapshot(
        name=name,
        claims=claims,
        config=run.config if run else {},
        setting={"commit": run.commit, "python": run.python, "platform": run.platform}
        if run
        else {},
        code={script: sorted(each) for script, each in sorted(code.items())},
        versions={package: sorted(each) for package, each in versions.items()},
        steps=steps,
        status=run.status if run else "unknown",
    )
