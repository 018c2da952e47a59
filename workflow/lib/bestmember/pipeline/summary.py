"""The last lines of a run: its verdicts, what changed, what is left stale, and where to look."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bestmember.claims.moves import moves
from bestmember.claims.outcomes import summarise_verdicts
from bestmember.config.changes import find_changes_from_defaults
from bestmember.diff.format import format_moves
from bestmember.diff.published import compare_with_published, format_likeness
from bestmember.diff.snapshots import snapshot_folder
from bestmember.errors import InputError
from bestmember.pipeline.folder import Outcome
from bestmember.pipeline.remedy import compose_remedy
from bestmember.pipeline.sweeps import list_sweep_files
from bestmember.provenance.claim_tables import list_stale
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import REPORT
from bestmember.util.text import format_count

_CHANGES_SHOWN = 5


def summarise_run(outcome: Outcome) -> Iterator[str]:
    """Yield the lines that end a run's output, whether the run succeeded or not."""
    if outcome.succeeded and not outcome.made:
        yield _say_nothing_done(outcome)
    yield from summarise_verdicts(outcome.claims)
    if stale := list_stale(outcome.claims):
        yield f"This summary includes {format_count(len(stale), 'stale claim')}."
    yield from format_moves(moves(outcome.claims_before, outcome.claims), _CHANGES_SHOWN)
    yield from _compare_with_published(outcome)
    yield from _list_problems(outcome)
    for name in list_sweep_files(outcome.plan.asked) if outcome.succeeded else ():
        yield f"Sweep: {_shorten(outcome.results / name)}"
    if (outcome.results / REPORT).is_file():
        yield f"Report: {_shorten(outcome.results / REPORT)}"


def _shorten(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _say_nothing_done(outcome: Outcome) -> str:
    if outcome.left:
        return f"Nothing to be done for {' '.join(outcome.request.targets)}."
    whole = len(outcome.plan.asked) == len(outcome.plan.jobs)
    return f"Nothing to be done: every result {'' if whole else 'asked for '}is up to date."


def _compare_with_published(outcome: Outcome) -> Iterator[str]:
    """Compare only after a clean run of the default config, which should give those values."""
    outdated = any(not problem.left_over for problem in outcome.left)
    if (
        outcome.succeeded
        and not outdated
        and not find_changes_from_defaults(outcome.plan.info.config)
    ):
        with suppress(InputError):  # none of the claims is a published one
            difference = compare_with_published(snapshot_folder(outcome.results, verify=False))
            more = " `bestmember diff --published` says more." if difference.moves else ""
            yield format_likeness(difference) + more


def _list_problems(outcome: Outcome) -> Iterator[str]:
    """Yield a line for each kind of problem in each study, and the command that mends them."""
    groups: dict[tuple[str, str], list[FileProblem]] = {}
    for problem in outcome.left:
        kind = "over" if problem.left_over else "stale" if problem.problem == "stale" else "damaged"
        groups.setdefault((kind, problem.file.partition("/")[0]), []).append(problem)
    for (kind, _), problems in groups.items():
        first = min(problems, key=lambda problem: problem.is_inherited)
        more = f", and {format_count(len(problems) - 1, 'more file')}" if len(problems) > 1 else ""
        yield f"Left {kind}: {first.file} ({first.detail}){more}"
    outdated = [problem for problem in outcome.left if not problem.left_over]
    if outdated and outcome.succeeded:
        mend = compose_remedy(outdated, outcome.results, outcome.request, outcome.plan)
        yield f"To update: {mend}"
    if len(outdated) < len(outcome.left):
        yield "`bestmember audit` lists what is left over, and how to set it aside."
