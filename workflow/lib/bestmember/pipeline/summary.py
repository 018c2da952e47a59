"""The last lines of a run: its verdicts, what changed, what is left stale, and where to look."""

from collections.abc import Iterator
from pathlib import Path

from bestmember.pipeline.folder import Outcome
from bestmember.pipeline.overview import REPORT
from bestmember.pipeline.remedy import remedy
from bestmember.provenance.freshness import Finding
from bestmember.report.content import claim_numbers, verdict_counts

_CHANGES_SHOWN = 10


def summary(outcome: Outcome) -> Iterator[str]:
    if outcome.succeeded and not outcome.made:
        yield _nothing_done(outcome)
    if outcome.claims:
        yield verdict_counts(outcome.claims)
    yield from _changes(outcome)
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


def _changes(outcome: Outcome) -> Iterator[str]:
    before = {claim["id"]: claim for claim in outcome.claims_before}
    pairs = [
        (old, new)
        for new in outcome.claims
        if (old := before.get(new["id"]))
        if any(old[key] != new[key] for key in ("reproduced", "low", "high", "verdict"))
    ]
    if not pairs:
        return
    pairs.sort(key=lambda pair: pair[0]["verdict"] == pair[1]["verdict"])
    turned = sum(old["verdict"] != new["verdict"] for old, new in pairs)
    yield f"{_count(len(pairs), 'claim')} changed, {turned} in verdict:"
    shown = pairs[: max(_CHANGES_SHOWN, turned)]
    width = max(len(new["id"]) for _, new in shown)
    for old, new in shown:
        yield f"  {new['id']:<{width}}  {_state(old)} -> {_state(new)}"
    if len(pairs) > len(shown):
        yield f"  and {len(pairs) - len(shown)} more"


def _state(claim: dict[str, str]) -> str:
    value, spread = claim_numbers(claim)
    return " ".join(filter(None, [value, spread and f"({spread})", claim["verdict"]]))


def _left(outcome: Outcome) -> Iterator[str]:
    outdated = [finding for finding in outcome.left if finding.problem != "left over"]
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in outcome.left:
        problem: str = finding.problem if finding.problem in ("stale", "left over") else "damaged"
        folder = finding.file.partition("/")[0]
        groups.setdefault((problem.removeprefix("left "), folder), []).append(finding)
    for (problem, _), findings in groups.items():
        first = min(findings, key=lambda finding: finding.is_inherited)
        more = f", and {_count(len(findings) - 1, 'more file')}" if len(findings) > 1 else ""
        yield f"Left {problem}: {first.file} ({first.detail}){more}"
    if outdated and outcome.succeeded:
        yield f"To update: {remedy(outdated, outcome.results, outcome.request, outcome.survey)}"
    if len(outdated) < len(outcome.left):
        yield "`bestmember audit` lists what is left over, and how to remove it."


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
