"""The claims behind `docs/results.md`. They are for comparison only, and no result reads them."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal

from bestmember.claims.moves import Move
from bestmember.diff.difference import Difference, compare
from bestmember.diff.format import format_causes, format_moves, format_outcomes, format_stale
from bestmember.diff.snapshots import Snapshot
from bestmember.errors import InputError
from bestmember.provenance.claim_tables import read_claims
from bestmember.provenance.paths import CLAIMS
from bestmember.storage.files import write_text
from bestmember.util.text import format_count

Likeness = Literal["identical", "within range", "different"]

PUBLISHED = Path(__file__).parents[1] / "published"
_ORIGIN = "origin.json"


def publish(snapshot: Snapshot, table: Path, folder: Path) -> None:
    """Copy a table of claims into `folder`, with the config, code and packages of its snapshot."""
    origin = {key: asdict(snapshot)[key] for key in ("config", "setting", "code", "versions")}
    origin["config"]["public_data"].pop("base_url")  # it may be a path on this machine
    write_text(json.dumps(origin, indent=1) + "\n", folder / _ORIGIN)
    write_text(table.read_text("utf-8"), folder / CLAIMS)


def compare_with_published(snapshot: Snapshot) -> Difference:
    """Compare the published claims with a snapshot's, which may be only some of them.

    Raises `InputError` if the snapshot has no published claim that is not stale.
    """
    if not (PUBLISHED / _ORIGIN).is_file():
        raise InputError("This copy of bestmember has no published claims. `./run docs` adds them.")
    origin = json.loads((PUBLISHED / _ORIGIN).read_bytes())
    published = Snapshot("the published run", read_claims(PUBLISHED / CLAIMS), **origin)
    difference = compare(published, snapshot)
    stale = set(difference.stale[1])
    if not difference.compared:
        raise InputError(
            f"{snapshot.name} holds none of the published claims"
            f"{', or only stale ones' if stale else ''}. Run a study first."
        )
    return replace(difference, moves=[move for move in difference.moves if move.id not in stale])


def judge_likeness(difference: Difference) -> Likeness:
    """Say whether the claims are identical, moved within their old ranges, or are different."""
    return judge_moves(difference.moves)


def judge_moves(moves: Sequence[Move]) -> Likeness:
    """Judge as `judge_likeness` does, given only the claims that moved."""
    if any(move.turned or not move.within_range for move in moves):
        return "different"
    return "within range" if moves else "identical"


def format_likeness(difference: Difference) -> str:
    """Return the one sentence that sums up a comparison with the published claims."""
    moved, total = difference.moves, difference.compared
    far = sum(move.turned or not move.within_range for move in moved)
    detail = {
        "identical": f"all {format_count(total, 'claim')}",
        "within range": f"{len(moved)} of {total} claims moved, and none left its range",
        "different": f"{far} of {total} claims left their range or changed their verdict",
    }
    likeness = judge_likeness(difference)
    stale = f"; {len(difference.stale[1])} more are stale" if difference.stale[1] else ""
    return f"Against the published values: {likeness} ({detail[likeness]}{stale})."


def format_comparison(difference: Difference) -> Iterator[str]:
    """Yield the lines that `bestmember diff --published` prints."""
    yield from format_outcomes(difference)
    if difference.moves:
        yield f"From {difference.old} to {difference.new}"
        yield from (f"  {change}" for change in difference.setting)
        yield from format_causes(difference)
        yield from format_moves(difference.moves)
    for ids, remark in (
        (difference.claims_removed, "published, and not in this folder"),
        (difference.claims_added, "in this folder, and not published"),
    ):
        if ids:
            yield f"Not compared: {format_count(len(ids), 'claim')} {remark}."
    yield from format_stale(difference)
    yield format_likeness(difference)
