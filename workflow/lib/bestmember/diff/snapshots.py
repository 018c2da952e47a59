"""All that is compared of a folder, or of one run in its history."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bestmember.claims.qualifiers import add_robustness, recall_flips
from bestmember.errors import InputError
from bestmember.provenance.held_claims import Rows, claims_in
from bestmember.provenance.history import Run, read_history, read_steps
from bestmember.provenance.paths import CLAIMS, REPORT
from bestmember.provenance.steps import Step, steps_in


@dataclass(frozen=True)
class Snapshot:
    name: str
    claims: Rows
    #: Empty if the folder has lost its history.
    config: dict[str, Any]
    #: The commit, Python and platform. They are shown, but are no difference in themselves.
    setting: dict[str, str]
    #: The fingerprints of each script and the versions of each package, several if some are stale.
    code: dict[str, list[str]]
    versions: dict[str, list[str]]
    #: None where they were not kept.
    steps: dict[str, Step] | None = None


def of_folder(results: Path, *, verify: bool = True) -> Snapshot:
    """What it holds now, under the config of its latest run."""
    runs, steps = read_history(results), steps_in(results, verify=verify)
    claims = add_robustness(claims_in(results), recall_flips(results))
    return _snapshot(str(results), claims, runs[-1] if runs else None, steps)


def of_run(results: Path, number: int) -> Snapshot:
    """The folder as that run left it."""
    runs = {run.number: run for run in read_history(results)}
    if number not in runs:
        raise InputError(f"{results} has no run {number}. `bestmember history` lists its runs.")
    steps = read_steps(results, number)
    if steps is None and number == max(runs):
        steps = steps_in(results)
    run = runs[number]
    claims = claims_in(results) if run.status == "running" else run.claims
    return _snapshot(f"run {number}", claims, run, steps)


def _snapshot(name: str, claims: Rows, run: Run | None, steps: dict[str, Step] | None) -> Snapshot:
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
    )
