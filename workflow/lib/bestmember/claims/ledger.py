"""What the rows of a `claims.csv` add up to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

#: A row of a `claims.csv`, as text.
Claim = Mapping[str, str]

VERDICTS = ("agrees", "differs", "unclear")
_WEAKEST_FIRST = ("differs", "unclear", "agrees")
#: The columns, in order. Users may rely on their places, so a new one goes at the end.
COLUMNS = (
    *("id", "paper", "statement", "published", "reproduced", "low", "high", "data", "verdict"),
    *("source", "kind", "finding", "figure"),
    *("exceptions", "cells_agreeing", "cells", "weakest_cell", "weakest_value", "our_bound"),
    *("units", "range_kind", "sample_size", "sample_unit", "sample_factor", "rule", "conclusion"),
    *("superseded_by", "note", "place", "caveat", "robustness", "replicate_values"),
)


@dataclass(frozen=True)
class Conclusion:
    """One of a paper's main conclusions, and how it fared."""

    paper: str
    text: str
    #: Its finding on each kind of data, whether counted or not testable.
    findings: list[dict[str, str]]


def fill_columns(claim: Claim) -> dict[str, str]:
    """Return a copy of a claim that has every column, even if an earlier release wrote it.

    A claim with no `kind` becomes a finding of its own. Other missing columns are left empty.
    """
    filled = dict.fromkeys(COLUMNS, "") | {name: text or "" for name, text in claim.items()}
    return filled | {
        "kind": filled["kind"] or "finding",
        "finding": filled["finding"] or claim["id"],
    }


def findings(rows: Iterable[Claim]) -> list[dict[str, str]]:
    """Merge the counted rows into one row for each finding, paper and kind of data.

    The rows of a finding test it at several sites or by several scores, and none has a veto. The
    finding agrees if at least half of them agree and fewer differ, it differs in the opposite case,
    and otherwise it is unclear. Rows that differ are then named among its `exceptions`. Rows of an
    earlier release, which have no `rule`, keep that release's verdict: the weakest among them.

    Parameters
    ----------
    rows
        Claims of any kind. Only those of the kind `finding` are used.

    Returns
    -------
    list of dict
        The findings in the order in which they first appear. Each has the numbers of one of its
        rows, if possible one with its verdict, and lists all of them in the further column `ids`.
    """
    parts = defaultdict(list)
    for row in map(fill_columns, rows):
        if row["kind"] == "finding":
            parts[_key(row)].append(row)
    return [_merge_rows(own) for own in parts.values()]


def counts(rows: Iterable[Claim]) -> dict[tuple[str, str], dict[str, int]]:
    """Count the findings that have each verdict, for each pair of paper and kind of data."""
    tallies: dict[tuple[str, str], dict[str, int]] = {}
    for row in findings(rows):
        tally = tallies.setdefault((row["paper"], row["data"]), dict.fromkeys(VERDICTS, 0))
        tally[row["verdict"]] += 1
    return tallies


def untestable_findings(rows: Iterable[Claim]) -> list[dict[str, str]]:
    """Return one row for each finding, paper and kind of data that has only untestable rows."""
    filled = [fill_columns(row) for row in rows]
    counted = {_key(row) for row in filled if row["kind"] == "finding"}
    first: dict[tuple[str, str, str], dict[str, str]] = {}
    for row in filled:
        if row["kind"] == "untestable" and _key(row) not in counted:
            first.setdefault(_key(row), row)
    return list(first.values())


def conclusions(rows: Iterable[Claim]) -> list[Conclusion]:
    """Return the main conclusions, paper by paper. A mark on one row marks its whole finding."""
    filled = [fill_columns(row) for row in rows]
    order = list(dict.fromkeys(row["id"] for row in filled))
    outcomes = findings(filled) + untestable_findings(filled)
    outcomes.sort(key=lambda row: order.index(row["id"]))
    texts: dict[str, dict[str, str]] = {}
    for row in filled:
        if row["conclusion"]:
            texts.setdefault(row["paper"], {}).setdefault(row["finding"], row["conclusion"])
    return [
        Conclusion(paper, text, own)
        for paper, by_finding in texts.items()
        for finding, text in by_finding.items()
        if (own := [row for row in outcomes if _key(row)[:2] == (finding, paper)])
    ]


def _key(row: Claim) -> tuple[str, str, str]:
    return row["finding"], row["paper"], row["data"]


def _merge_rows(rows: list[dict[str, str]]) -> dict[str, str]:
    verdict = _combine_verdicts(rows)
    shown = max(
        rows,
        key=lambda row: (
            row["verdict"] == verdict,
            bool(row["conclusion"]),
            row["id"] == row["finding"],
        ),
    )
    exceptions = []
    for row in rows:
        if row["verdict"] == "differs" and verdict != "differs":
            exceptions.append(row["place"] or row["id"])
        elif row["exceptions"]:
            where = f" ({row['place']})" if row["place"] and len(rows) > 1 else ""
            exceptions += [cell + where for cell in row["exceptions"].split("; ")]
    if shown["verdict"] != verdict:
        rule = "Its rows do not point the same way."
        shown = shown | {"rule": rule, "sample_factor": ""}
    return shown | {
        "verdict": verdict,
        "exceptions": "; ".join(dict.fromkeys(exceptions)),
        "conclusion": next(filter(None, (row["conclusion"] for row in rows)), ""),
        "ids": " ".join(row["id"] for row in rows),
    }


def _combine_verdicts(rows: list[dict[str, str]]) -> str:
    tally = Counter(row["verdict"] for row in rows)
    if not any(row["rule"] for row in rows):
        return min(tally, key=_WEAKEST_FIRST.index)
    for verdict, opposite in (("agrees", "differs"), ("differs", "agrees")):
        if 2 * tally[verdict] >= len(rows) and tally[verdict] > tally[opposite]:
            return verdict
    return "unclear"
