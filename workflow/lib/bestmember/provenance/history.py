"""The history of a results folder: an entry for each run, with what it was asked and what it made.

An entry is `provenance/runs/NNNNNN.json`. Beside it, `NNNNNN.steps.json.gz` says how every file of
the folder had been made when that run ended.
"""

import gzip
import json
import platform
import re
import subprocess
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from bestmember.errors import InputError
from bestmember.provenance.claim_tables import Rows, mark_stale, read_folder_claims
from bestmember.provenance.paths import CLAIMS, LOCK, PIPELINE, RECORD, RUNS
from bestmember.provenance.stamps import Receipt, now, read_receipts, read_sealed, write_sealed
from bestmember.provenance.steps import Step, collect_steps
from bestmember.storage.files import atomic

Damage = Literal["unreadable", "edited", "deleted"]

_ENTRY_NAME = re.compile(r"([0-9]{6,})\.(json|steps\.json\.gz)")


@dataclass(frozen=True)
class Run:
    """One invocation of the pipeline, as its entry in the history holds it."""

    #: Counted from 1 in each folder.
    number: int
    #: The targets, config files and assignments that the run was given: a `Request`, as a dict.
    request: dict[str, Any]
    #: The whole config that those came to.
    config: dict[str, Any]
    git_commit: str
    #: Whether the checkout had been edited, or "unknown".
    git_dirty: bool | str
    platform: str
    python: str
    #: The Snakefile and then its includes, as the names of copies within the results folder.
    workflow: list[str]
    started: str
    #: None while the run goes on, and for one that was killed.
    ended: str | None = None
    status: Literal["running", "succeeded", "failed"] = "running"
    #: The SHA-256 of each file that the run wrote, by name.
    outputs: dict[str, str] = field(default_factory=dict)
    #: The folder's claims as the run left them.
    claims: Rows = field(default_factory=list)

    @property
    def commit(self) -> str:
        """The short hash of the commit, with a `+` if the checkout had been edited."""
        if not self.git_commit.isalnum():
            return "unknown"
        return self.git_commit[:7] + ("+" if self.git_dirty is True else "")


def read_history(results: Path) -> list[Run]:
    """Return a folder's runs, oldest first, but for those that `find_damaged_entries` names.

    A run that died without closing its entry is returned as failed, with what it had written.
    """
    entries = _read_entries(results)
    if not entries:  # the first release kept no entries
        run = _read_from_crate(results)
        if run is None:
            return []
        return [_add_outputs(replace(run, claims=read_unclosed_claims(results)), results)]
    runs = [run for run in entries.values() if isinstance(run, Run)]
    if runs and runs[-1].status == "running" and not _is_locked(results):
        runs[-1] = _close_dead_run(runs[-1], results)
    return runs


def find_damaged_entries(results: Path) -> dict[int, Damage]:
    """Return what is wrong with each history entry that cannot be used, by the run's number."""
    return {number: run for number, run in _read_entries(results).items() if isinstance(run, str)}


def read_latest_run(results: Path) -> Run | None:
    """Return a folder's latest run, from the RO-Crate if its entry is damaged, or else None.

    An earlier run is never returned in its place, since that may have had another config.
    """
    runs, damaged = read_history(results), max(find_damaged_entries(results), default=0)
    if runs and runs[-1].number > damaged:
        return runs[-1]
    run = _read_from_crate(results)
    return run if run and run.number == damaged else None


def find_makers(runs: Iterable[Run], files: Mapping[str, Receipt]) -> dict[str, Run]:
    """Return the run that made each of the files: the last of `runs` that wrote those bytes."""
    return {
        name: run
        for run in runs
        for name, checksum in run.outputs.items()
        if name in files and files[name].sha256 == checksum
    }


def start_run(
    results: Path, request: dict[str, Any], config: dict[str, Any], workflow: list[str]
) -> Run:
    """Add an entry for a run that is starting, and close that of an earlier run that died.

    The caller must hold the folder's lock. The arguments become the fields of `Run` that bear their
    names. The new run never takes the number of a damaged entry.
    """
    entries = _read_entries(results)
    for run in read_history(results)[-1:]:
        stored = entries.get(run.number)
        if not isinstance(stored, Run) or stored.status == "running":
            write_entry(run if run.ended else _close_dead_run(run, results), results)
            _write_steps(run, results)
    described = _read_from_crate(results)
    commit = _ask_git("rev-parse", "HEAD")
    run = Run(
        number=max([*entries, described.number if described else 0]) + 1,
        request=request,
        config=config,
        git_commit=commit or "unknown: not run from a git checkout",
        git_dirty=bool(_ask_git("status", "--porcelain")) if commit else "unknown",
        platform=platform.platform(),
        python=platform.python_version(),
        workflow=workflow,
        started=now(),
    )
    write_entry(run, results)
    return run


def end_run(results: Path, run: Run, claims: Iterable[dict[str, str]], *, succeeded: bool) -> Run:
    """Complete a run's entry with its outcome, its files and the folder's claims, and return it."""
    run = replace(
        run, ended=now(), status="succeeded" if succeeded else "failed", claims=list(claims)
    )
    run = _add_outputs(run, results)
    _write_steps(run, results)
    write_entry(run, results)
    return run


def read_steps(results: Path, number: int) -> dict[str, Step] | None:
    """Return how each file had been made when run `number` ended; None if that cannot be read."""
    try:
        fields = json.loads(gzip.decompress((results / name_steps(number)).read_bytes()))
        return {name: Step(**step) for name, step in fields.items()}
    except (OSError, EOFError, ValueError, TypeError, AttributeError, zlib.error):
        return None


def name_entry(number: int) -> str:
    """Return the path of a run's entry, within the results folder."""
    return f"{RUNS}/{number:06}.json"


def name_steps(number: int) -> str:
    """Return the path of a run's steps, within the results folder.

    They are kept apart from the entry, which every later run reads, since only `diff` needs them.
    """
    return f"{RUNS}/{number:06}.steps.json.gz"


def _read_entries(results: Path) -> dict[int, Run | Damage]:
    names = (_ENTRY_NAME.fullmatch(path.name) for path in (results / RUNS).glob("*"))
    numbers = sorted({int(name[1]) for name in names if name})
    return {number: _read_entry(results, number) for number in numbers}


def _read_entry(results: Path, number: int) -> Run | Damage:
    try:
        fields, matches_seal = read_sealed(results / name_entry(number))
        run = Run(**{key: fields[key] for key in Run.__dataclass_fields__})
    except FileNotFoundError:
        return "deleted"  # its steps are still there
    except (OSError, ValueError, KeyError):
        return "unreadable"
    return "edited" if matches_seal is False or run.number != number else run


def _is_locked(results: Path) -> bool:
    """Say whether a living run holds the folder's lock, without writing to the folder."""
    import fcntl

    try:
        with (results / LOCK).open("rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _close_dead_run(run: Run, results: Path) -> Run:
    return _add_outputs(
        replace(run, status="failed", claims=read_unclosed_claims(results)), results
    )


def read_unclosed_claims(results: Path) -> Rows:
    """Return a folder's claims for a run that has not stored any, or none if a table is damaged.

    A run removes the gathered table before it remakes anything. Until that table is back, no claim
    is known to be up to date, and all are marked as stale.
    """
    try:
        claims = read_folder_claims(results)
    except InputError:
        return []
    if (results / CLAIMS).is_file():
        return claims
    return mark_stale(claims, {claim["id"] for claim in claims})


def _add_outputs(run: Run, results: Path) -> Run:
    outputs = {
        name: receipt.sha256
        for name, receipt in read_receipts(results)
        if receipt.started >= run.started and (receipt.discarded or (results / name).is_file())
    }
    return replace(run, outputs=outputs)


def write_entry(run: Run, results: Path) -> None:
    """Write a run's entry, with its seal, in the history of the folder `results`."""
    write_sealed(asdict(run), results / name_entry(run.number))


def _write_steps(run: Run, results: Path) -> None:
    text = json.dumps({name: asdict(step) for name, step in collect_steps(results).items()})
    with atomic(results / name_steps(run.number)) as draft:
        draft.write_bytes(gzip.compress(text.encode(), mtime=0))


def _read_from_crate(results: Path) -> Run | None:
    """Return the latest run as the RO-Crate describes it."""
    try:
        graph = {e["@id"]: e for e in json.loads((results / RECORD).read_bytes())["@graph"]}
        action, facts = graph["#run"], ("git_commit", "git_dirty", "platform", "python")
        number = re.match(r"Run ([0-9]+):", action["name"])
        return Run(
            number=int(number[1]) if number else 1,
            request=json.loads(graph["#requests"]["value"])[-1],
            config=json.loads(graph["#config"]["value"]),
            **{name: graph[f"#{name}"]["value"] for name in facts},
            workflow=[action["instrument"]["@id"]],
            started=action["startTime"],
            ended=action["endTime"],
            status="succeeded" if "Completed" in action["actionStatus"] else "failed",
        )
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _ask_git(*arguments: str) -> str:
    """Return git's answer about the pipeline's own checkout; empty for an installed package."""
    if not (PIPELINE / ".git").exists():
        return ""
    try:
        done = subprocess.run(["git", *arguments], cwd=PIPELINE, capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""
