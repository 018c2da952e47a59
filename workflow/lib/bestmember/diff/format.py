"""A difference as lines of text, and as JSON."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from bestmember.claims.moves import Claim, Move, number
from bestmember.claims.phrases import format_outcome, list_caveats
from bestmember.diff.difference import Difference
from bestmember.util.text import format_count

_NAMES_SHOWN = 4


def difference_lines(difference: Difference) -> Iterator[str]:
    yield f"From {difference.old} to {difference.new}"
    yield from _labelled("", map(str, difference.setting))
    if not difference:
        yield f"Nothing differs: {format_count(difference.compared, 'claim')} compared."
        return
    yield from cause_lines(difference)
    if difference.first_stages is None:
        yield "The first stage that differs is not known: one side kept no account of its files."
    elif difference.first_stages:
        yield f"First to differ, of {format_count(len(difference.files), 'file')}:"
        for stage in difference.first_stages:
            yield f"  {stage.rule} ({_some(stage.files, 1)}): {'; '.join(stage.reasons)}"
    for side, files, claims in (
        (difference.old, difference.files_removed, difference.claims_removed),
        (difference.new, difference.files_added, difference.claims_added),
    ):
        for noun, names in (("file", files), ("claim", claims)):
            if names:
                yield f"Only in {side}: {format_count(len(names), noun)} ({_some(names, 2)})"
    yield from move_lines(difference.moves)
    for side, rows in (
        (difference.old, [move.old for move in difference.moves]),
        (difference.new, [move.new for move in difference.moves]),
    ):
        yield from (f"In {side}: {caveat}" for caveat in list_caveats(rows))
    if not difference.moves:
        yield f"No claim moved, of {difference.compared} compared."


def cause_lines(difference: Difference) -> Iterator[str]:
    causes = {
        "config": list(map(str, difference.config)),
        "code": [f"reached by {_some(difference.code)}"] * bool(difference.code),
        "package": list(map(str, difference.packages)),
        "inputs": [_some(difference.inputs)] * bool(difference.inputs),
    }
    if any(causes.values()):
        yield "Cause:"
    for label, lines in causes.items():
        yield from _labelled(label, lines)


def move_lines(moves: Sequence[Move], most: int | None = None) -> Iterator[str]:
    """A line for each move, or for `most` of them and every changed verdict."""
    if not moves:
        return
    turned = sum(move.turned for move in moves)
    outside = sum(not move.within_range for move in moves)
    yield (
        f"{format_count(len(moves), 'claim')} changed, {turned} in verdict; "
        f"{outside} beyond the old range:"
    )
    shown = moves if most is None else moves[: max(most, turned)]
    width = max(len(move.id) for move in shown)
    for move in shown:
        where = "within" if move.within_range else "beyond"
        change = f"{format_outcome(move.old)} -> {format_outcome(move.new)}"
        yield f"  {move.id:<{width}}  {where}  {change}"
    if len(moves) > len(shown):
        yield f"  and {len(moves) - len(shown)} more, which `bestmember diff` lists"


def difference_json(difference: Difference) -> dict[str, Any]:
    whole = asdict(difference)
    return {
        "old": difference.old,
        "new": difference.new,
        "differs": bool(difference),
        "setting": whole["setting"],
        "cause": {key: whole[key] for key in ("config", "code", "packages", "inputs")},
        "first_stages": whole["first_stages"],
        "files": {
            "differing": difference.files,
            "removed": difference.files_removed,
            "added": difference.files_added,
        },
        "claims": {
            "compared": difference.compared,
            "moved": [_move_json(move) for move in difference.moves],
            "removed": difference.claims_removed,
            "added": difference.claims_added,
        },
    }


def _move_json(move: Move) -> dict[str, Any]:
    def side(claim: Claim) -> dict[str, Any]:
        numbers = {column: number(claim, column) for column in ("reproduced", "low", "high")}
        finite = {column: x if math.isfinite(x) else None for column, x in numbers.items()}
        remarks = {name: claim[name] for name in ("exceptions", "caveat") if claim.get(name)}
        return {**finite, "verdict": claim["verdict"], **remarks}

    return {
        "id": move.id,
        "old": side(move.old),
        "new": side(move.new),
        "verdict_changed": move.turned,
        "within_range": move.within_range,
    }


def _labelled(label: str, lines: Iterable[str]) -> Iterator[str]:
    return (f"  {label:<9}{line}" if label else f"  {line}" for line in lines)


def _some(names: Sequence[str], most: int = _NAMES_SHOWN) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)
