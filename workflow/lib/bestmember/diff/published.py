"""The claims behind `docs/results.md`. They are for comparison only, and no result reads them."""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal

from bestmember.diff.difference import Difference, compare
from bestmember.diff.format import cause_lines, move_lines
from bestmember.diff.snapshots import Snapshot
from bestmember.errors import InputError
from bestmember.provenance.held_claims import read_claims
from bestmember.provenance.paths import CLAIMS
from bestmember.storage.files import write_text
from bestmember.util.text import format_count

Likeness = Literal["identical", "within range", "different"]

PUBLISHED = Path(__file__).parents[1] / "published"
_ORIGIN = "origin.json"


def publish(snapshot: Snapshot, table: Path, folder: Path) -> None:
    """Keep a run's table of claims, and what made it."""
    origin = {key: asdict(snapshot)[key] for key in ("config", "setting", "code", "versions")}
    origin["config"]["public_data"].pop("base_url")  # it may be a path on this machine
    write_text(json.dumps(origin, indent=1) + "\n", folder / _ORIGIN)
    write_text(table.read_text("utf-8"), folder / CLAIMS)


def against_published(snapshot: Snapshot) -> Difference:
    """Only the claims count that the folder has, since a default run leaves out `public_data`."""
    if not (PUBLISHED / _ORIGIN).is_file():
        raise InputError("This copy of bestmember has no published claims. `./run docs` adds them.")
    origin = json.loads((PUBLISHED / _ORIGIN).read_bytes())
    published = Snapshot("the published run", read_claims(PUBLISHED / CLAIMS), **origin)
    difference = compare(published, snapshot)
    if not difference.compared:
        raise InputError(f"{snapshot.name} holds none of the published claims. Run a study first.")
    if _series(published) != _series(snapshot):
        # A fingerprint is of the code as Python prints it, which changes between its series.
        return replace(difference, code=[])
    return difference


def likeness(difference: Difference) -> Likeness:
    if any(move.turned or not move.within_range for move in difference.moves):
        return "different"
    return "within range" if difference.moves else "identical"


def likeness_line(difference: Difference) -> str:
    moved, total = difference.moves, difference.compared
    far = sum(move.turned or not move.within_range for move in moved)
    detail = {
        "identical": f"all {format_count(total, 'claim')}",
        "within range": f"{len(moved)} of {total} claims moved, and none left its range",
        "different": f"{far} of {total} claims left their range or changed their verdict",
    }
    return f"Against the published values: {likeness(difference)} ({detail[likeness(difference)]})."


def published_lines(difference: Difference) -> Iterator[str]:
    if difference.moves:
        yield f"From {difference.old} to {difference.new}"
        yield from (f"  {change}" for change in difference.setting)
        yield from cause_lines(difference)
        yield from move_lines(difference.moves)
    for ids, remark in (
        (difference.claims_removed, "published, and not in this folder"),
        (difference.claims_added, "in this folder, and not published"),
    ):
        if ids:
            yield f"Not compared: {format_count(len(ids), 'claim')} {remark}."
    yield likeness_line(difference)


def _series(snapshot: Snapshot) -> list[str]:
    return snapshot.setting.get("python", "").split(".")[:2]
