"""The runs that a results folder has seen: what each was asked, and what it made."""

import gzip
import json
import platform
import subprocess
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from bestmember.errors import InputError
from bestmember.provenance.held_claims import claims_in
from bestmember.provenance.paths import PIPELINE, RECORD, RUNS
from bestmember.provenance.stamps import now, receipts
from bestmember.provenance.steps import Step, steps_in
from bestmember.storage.files import atomic, write_text


@dataclass(frozen=True)
class Run:
    #: From 1, in each folder.
    number: int
    #: Its targets, config files and assignments.
    request: dict[str, Any]
    #: What those came to.
    config: dict[str, Any]
    git_commit: str
    git_dirty: bool | str
    platform: str
    python: str
    #: The Snakefile and then its includes, as copies within the results folder.
    workflow: list[str]
    started: str
    ended: str | None = None
    #: A run that is killed stays `running` until the next one starts.
    status: Literal["running", "succeeded", "failed"] = "running"
    #: The files that its jobs wrote: name to SHA-256.
    outputs: dict[str, str] = field(default_factory=dict)
    #: The folder's claims as it left them.
    claims: list[dict[str, str]] = field(default_factory=list)

    @property
    def commit(self) -> str:
        """In short, with a `+` if the checkout had been edited."""
        known = self.git_commit.isalnum()
        return self.git_commit[:7] + "+" * (self.git_dirty is True) if known else "unknown"


def read_history(results: Path) -> list[Run]:
    """Oldest first. A run whose entry cannot be read is left out."""
    runs = []
    for path in sorted((results / RUNS).glob("*.json")):
        try:
            fields = json.loads(path.read_bytes())
            runs.append(Run(**{key: fields[key] for key in Run.__dataclass_fields__}))
        except (OSError, ValueError, TypeError, KeyError):
            continue
    return runs or _from_record_alone(results)


def start_run(
    results: Path, request: dict[str, Any], config: dict[str, Any], workflow: list[str]
) -> Run:
    earlier = read_history(results)
    for run in earlier[-1:]:
        if run.status == "running":
            run = _with_outputs(replace(run, status="failed", claims=_held(results)), results)
        _write(run, results)
        if not _steps_path(results, run.number).is_file():
            _write_steps(run, results)
    commit = _git("rev-parse", "HEAD")
    run = Run(
        number=earlier[-1].number + 1 if earlier else 1,
        request=request,
        config=config,
        git_commit=commit or "unknown: not run from a git checkout",
        git_dirty=bool(_git("status", "--porcelain")) if commit else "unknown",
        platform=platform.platform(),
        python=platform.python_version(),
        workflow=workflow,
        started=now(),
    )
    _write(run, results)
    return run


def end_run(results: Path, run: Run, claims: Iterable[dict[str, str]], *, succeeded: bool) -> Run:
    run = replace(
        run, ended=now(), status="succeeded" if succeeded else "failed", claims=list(claims)
    )
    run = _with_outputs(run, results)
    _write_steps(run, results)
    _write(run, results)
    return run


def read_steps(results: Path, number: int) -> dict[str, Step] | None:
    """How each file had been made when that run ended; None if that cannot be read."""
    try:
        fields = json.loads(gzip.decompress(_steps_path(results, number).read_bytes()))
        return {name: Step(**step) for name, step in fields.items()}
    except (OSError, EOFError, ValueError, TypeError, AttributeError, zlib.error):
        return None


def _write_steps(run: Run, results: Path) -> None:
    text = json.dumps({name: asdict(step) for name, step in steps_in(results).items()})
    with atomic(_steps_path(results, run.number)) as draft:
        draft.write_bytes(gzip.compress(text.encode(), mtime=0))


def _steps_path(results: Path, number: int) -> Path:
    """Apart from the run's entry, since every later run reads those and only `diff` reads this."""
    return results / RUNS / f"{number:06}.steps.json.gz"


def _held(results: Path) -> list[dict[str, str]]:
    """For a run that kept no claims of its own. A damaged table must not stop the next run."""
    try:
        return claims_in(results)
    except InputError:
        return []


def _with_outputs(run: Run, results: Path) -> Run:
    made = {
        name: receipt.sha256
        for name, receipt in receipts(results)
        if receipt.started >= run.started and (receipt.discarded or (results / name).is_file())
    }
    return replace(run, outputs=made)


def _write(run: Run, results: Path) -> None:
    write_text(json.dumps(asdict(run), indent=1) + "\n", _path(results, run))


def _path(results: Path, run: Run) -> Path:
    return results / RUNS / f"{run.number:06}.json"


def _from_record_alone(results: Path) -> list[Run]:
    """The latest run as the RO-Crate describes it, which is all that the first release kept."""
    try:
        graph = {e["@id"]: e for e in json.loads((results / RECORD).read_bytes())["@graph"]}
        action, facts = graph["#run"], ("git_commit", "git_dirty", "platform", "python")
        run = Run(
            number=1,
            request=json.loads(graph["#requests"]["value"])[-1],
            config=json.loads(graph["#config"]["value"]),
            **{name: graph[f"#{name}"]["value"] for name in facts},
            workflow=[action["instrument"]["@id"]],
            started=action["startTime"],
            ended=action["endTime"],
            status="succeeded" if "Completed" in action["actionStatus"] else "failed",
            claims=_held(results),
        )
    except (OSError, ValueError, LookupError, TypeError):
        return []
    return [_with_outputs(run, results)]


def _git(*arguments: str) -> str:
    """Git's answer about the pipeline's own checkout; empty for an installed package."""
    if not (PIPELINE / ".git").exists():
        return ""
    try:
        done = subprocess.run(["git", *arguments], cwd=PIPELINE, capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""
