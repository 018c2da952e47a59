"""The last lines of a run: its verdicts, what changed, what is left stale, and where to look."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bestmember.claims.moves import moves
from bestmember.claims.phrases import summarise_verdicts
from bestmember.config.changes import from_defaults
from bestmember.diff.format import move_lines
from bestmember.diff.published import against_published, likeness_line
from bestmember.diff.snapshots import of_folder
from bestmember.errors import InputError
from bestmember.pipeline.folder import Outcome
from bestmember.pipeline.remedy import remedy
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import REPORT
from bestmember.util.text import format_count

_CHANGES_SHOWN = 10


def summary(outcome: Outcome) -> Iterator[str]:
    if outcome.succeeded and not outcome.made:
        yield _nothing_done(outcome)
    yield from summarise_verdicts(outcome.claims)
    yield from move_lines(moves(outcome.claims_before, outcome.claims), _CHANGES_SHOWN)
    yield from _against_published(outcome)
    yield from _left(outcome)
    report = outcome.results / REPORT
    if report.is_file():
        here = Path.cwd()
        yield f"Report: {report.relative_to(here) if report.is_relative_to(here) else report}"


def _nothing_done(outcome: Outcome) -> str:
    if outcome.left:
        return f"Nothing to be done for {' '.join(outcome.request.targets)}."
    whole = len(outcome.survey.asked) == len(outcome.survey.jobs)
    return f"Nothing to be done: every result {'' if whole else 'asked for '}is up to date."


def _against_published(outcome: Outcome) -> Iterator[str]:
    """Said only where the published values are to be expected."""
    stale = any(finding.problem != "left over" for finding in outcome.left)
    if outcome.succeeded and not stale and not from_defaults(outcome.survey.outline.config):
        with suppress(InputError):  # none of the claims is a published one
            difference = against_published(of_folder(outcome.results, verify=False))
            more = " `bestmember diff --published` says more." * bool(difference.moves)
            yield likeness_line(difference) + more


def _left(outcome: Outcome) -> Iterator[str]:
    outdated = [finding for finding in outcome.left if finding.problem != "left over"]
    groups: dict[tuple[str, str], list[FileProblem]] = {}
    for finding in outcome.left:
        problem: str = finding.problem if finding.problem in ("stale", "left over") else "damaged"
        folder = finding.file.partition("/")[0]
        groups.setdefault((problem.removeprefix("left "), folder), []).append(finding)
    for (problem, _), findings in groups.items():
        first = min(findings, key=lambda finding: finding.is_inherited)
        more = f", and {format_count(len(findings) - 1, 'more file')}" if len(findings) > 1 else ""
        yield f"Left {problem}: {first.file} ({first.detail}){more}"
    if outdated and outcome.succeeded:
        yield f"To update: {remedy(outdated, outcome.results, outcome.request, outcome.survey)}"
    if len(outdated) < len(outcome.left):
        yield "`bestmember audit` lists what is left over, and how to remove it."
