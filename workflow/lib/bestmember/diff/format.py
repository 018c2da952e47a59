"""A difference as lines of text, and as JSON."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from bestmember.claims.moves import Claim, Move, number
from bestmember.claims.phrases import format_outcome, list_caveats
from bestmember.diff.difference import Difference, Stage
from bestmember.util.text import format_count, format_list

_NAMES_SHOWN = 3
_OUTCOMES = {
    "failed": "{run} failed, so it may not have made all that its settings ask for.",
    "running": "{run} has not ended yet.",
    "unknown": "{run} cannot be read, so its settings were not compared.",
}


def format_difference(difference: Difference) -> Iterator[str]:
    """Yield the lines that `bestmember diff` prints: causes, then files, then claims."""
    yield f"From {difference.old} to {difference.new}"
    yield from _indent(map(str, difference.setting))
    yield from format_outcomes(difference)
    if not difference:
        yield from format_stale(difference)
        yield f"Nothing differs: {format_count(difference.compared, 'claim')} compared."
        return
    yield from format_causes(difference)
    if difference.first_stages is None:
        yield "Where the difference starts is not known, since one side did not record its files."
    elif difference.first_stages:
        yield from _format_first_stages(difference.first_stages, len(difference.files))
    for side, files, claims in (
        (difference.old, difference.files_removed, difference.claims_removed),
        (difference.new, difference.files_added, difference.claims_added),
    ):
        for noun, names in (("file", files), ("claim", claims)):
            if names:
                yield f"Only in {side}: {format_count(len(names), noun)} ({format_list(names, 2)})"
    yield from format_stale(difference)
    yield from format_moves(difference.moves)
    for side, rows in (
        (difference.old, [move.old for move in difference.moves]),
        (difference.new, [move.new for move in difference.moves]),
    ):
        yield from (f"In {side}: {caveat}" for caveat in list_caveats(rows))
    if difference.compared and not difference.moves:
        yield f"No claim moved, of {difference.compared} compared."


def _format_first_stages(stages: Sequence[Stage], files: int) -> Iterator[str]:
    """Yield a heading, and a line for each reason with the rules that it made differ first."""
    rules: dict[str, list[str]] = {}
    for stage in stages:
        rules.setdefault("; ".join(stage.reasons), []).append(stage.rule)
    yield f"The difference reaches {format_count(files, 'file')}, and starts in:"
    for reason, names in rules.items():
        yield f"  {format_list(names, _NAMES_SHOWN)} ({reason})"


def format_outcomes(difference: Difference) -> Iterator[str]:
    """Yield a warning for each side whose run failed, has not ended, or cannot be read."""
    for side, status in zip((difference.old, difference.new), difference.statuses, strict=True):
        run = side.capitalize() if re.fullmatch(r"run \d+", side) else f"The latest run of {side}"
        if status in _OUTCOMES:
            yield _OUTCOMES[status].format(run=run)


def format_stale(difference: Difference) -> Iterator[str]:
    """Yield a line for each side that has stale claims, which show no effect of its settings."""
    for side, ids in zip((difference.old, difference.new), difference.stale, strict=True):
        if ids:
            yield (
                f"Stale in {side}: {format_count(len(ids), 'claim')} ({format_list(ids, 2)}), not "
                "recomputed under its settings and code, and so not counted as compared."
            )


def format_causes(difference: Difference) -> Iterator[str]:
    """Yield the lines that name the changed settings, code, packages and outside data, if any."""
    causes = [
        *(f"The setting {each}" for each in difference.config),
        *(f"The package {each}" for each in difference.packages),
        *(f"The plug-in {each}" for each in difference.plugins),
    ]
    scripts, unknown = (
        format_list([name.removeprefix("workflow/scripts/") for name in names], _NAMES_SHOWN)
        for names in (difference.code, difference.code_unknown)
    )
    if difference.code:
        causes.append(f"The code that is run by {scripts}")
    if difference.code_unknown:
        causes.append(f"Perhaps the code of {unknown}: an earlier release's cannot be compared")
    if difference.inputs:
        causes.append(f"The data in {format_list(difference.inputs, _NAMES_SHOWN)}")
    if causes:
        yield "What changed:"
    yield from _indent(causes)


def format_moves(moves: Sequence[Move], most: int | None = None) -> Iterator[str]:
    """Yield a heading and a line for each claim that moved.

    `most` limits the number of lines, but every claim whose verdict changed is listed.
    """
    if not moves:
        return
    turned = sum(move.turned for move in moves)
    outside = sum(not move.within_range for move in moves)
    yield (
        f"{format_count(len(moves), 'claim')} changed ({turned} with a new verdict, "
        f"{outside} beyond the old 95% range):"
    )
    listed = moves if most is None else moves[: max(most, turned)]
    width = max(len(move.id) for move in listed)
    for move in listed:
        where = "within" if move.within_range else "beyond"
        change = f"{format_outcome(move.old)} -> {format_outcome(move.new)}"
        yield f"  {move.id:<{width}}  {where}  {change}"
    if len(moves) > len(listed):
        yield f"  and {len(moves) - len(listed)} more, which `bestmember diff` lists"


def difference_to_json(difference: Difference) -> dict[str, Any]:
    """Return a difference as the plain data that `bestmember diff --json` prints."""
    whole = asdict(difference)
    return {
        "old": difference.old,
        "new": difference.new,
        "differs": bool(difference),
        "status": dict(zip(("old", "new"), difference.statuses, strict=True)),
        "code_not_comparable": difference.code_unknown,
        "setting": whole["setting"],
        "cause": {key: whole[key] for key in ("config", "code", "packages", "plugins", "inputs")},
        "first_stages": whole["first_stages"],
        "files": {
            "differing": difference.files,
            "removed": difference.files_removed,
            "added": difference.files_added,
        },
        "claims": {
            "compared": difference.compared,
            "stale": dict(zip(("old", "new"), difference.stale, strict=True)),
            "moved": [_move_to_json(move) for move in difference.moves],
            "removed": difference.claims_removed,
            "added": difference.claims_added,
        },
    }


def _move_to_json(move: Move) -> dict[str, Any]:
    def describe(claim: Claim) -> dict[str, Any]:
        numbers = {column: number(claim, column) for column in ("reproduced", "low", "high")}
        finite = {column: x if math.isfinite(x) else None for column, x in numbers.items()}
        remarks = {name: claim[name] for name in ("exceptions", "caveat") if claim.get(name)}
        return {**finite, "verdict": claim["verdict"], **remarks}

    return {
        "id": move.id,
        "old": describe(move.old),
        "new": describe(move.new),
        "verdict_changed": move.turned,
        "within_range": move.within_range,
    }


def _indent(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)
