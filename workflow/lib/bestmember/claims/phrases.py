"""Claims and their counts in words, as the terminal, the report and the docs all give them."""

import math
from collections.abc import Iterable

from bestmember.claims.ledger import (
    Claim,
    Conclusion,
    counts,
    untestable_findings,
)
from bestmember.claims.moves import bounds, number
from bestmember.provenance.claim_tables import list_stale
from bestmember.util.text import format_count

_EXCEPTIONS_SHOWN = 3
#: What is shown in place of the verdict, for the kinds of claim whose verdict says nothing.
_UNJUDGED = {"untestable": "not testable", "context": "not judged", "superseded": "superseded"}
#: A test of our own has no paper to agree with.
_OUR_OWN = {"agrees": "holds", "differs": "does not hold", "unclear": "unclear"}


def format_numbers(claim: Claim) -> tuple[str, str]:
    """Return a claim's reproduced value and its range, to as many places as the range deserves."""
    value, (low, high) = number(claim, "reproduced"), bounds(claim)
    if math.isnan(value):
        return "n/a", ""
    if not 0 < high - low < math.inf:
        return _set_minus(f"{value:.4g}"), "exact" if low == high else ""
    places = min(6, max(0, 1 - math.floor(math.log10(high - low))))
    middle, lowest, highest = (_set_minus(f"{x:.{places}f}") for x in (value, low, high))
    return middle, f"{lowest} to {highest}"


def format_result(claim: Claim) -> str:
    """Return a claim's value, units and range, and how many of its cells are on the paper's side.

    >>> mean = {"reproduced": "0.0151", "low": "0.0128", "high": "0.0231", "units": "bits"}
    >>> format_result({**mean, "cells_agreeing": "35", "cells": "36"})
    '0.015 bits (0.013 to 0.023); 35 of 36'
    """
    value, spread = format_numbers(claim)
    text = " ".join(filter(None, [value, claim.get("units"), spread and f"({spread})"]))
    return f"{text}; {claim['cells_agreeing']} of {claim['cells']}" if claim.get("cells") else text


def format_published(claim: Claim) -> str:
    """Return what the paper gives for a claim, followed by any bound that we chose ourselves.

    >>> format_published({"published": "much smaller", "our_bound": "< 0.85"})
    'much smaller (our bound: < 0.85)'
    """
    published, ours = claim["published"].replace("-", "−", 1), claim.get("our_bound")
    if any(character.isalpha() for character in published):
        published = claim["published"]
    return f"{published or 'not stated'} (our bound: {ours})" if ours else published


def name_verdict(claim: Claim) -> str:
    """Return a claim's verdict in a word or two, or what stands in its place if it has none."""
    if claim.get("kind") == "extension":
        return _OUR_OWN[claim["verdict"]]
    return _UNJUDGED.get(claim.get("kind", ""), claim["verdict"])


def format_exceptions(claim: Claim, most: int | None = _EXCEPTIONS_SHOWN) -> str:
    """Return the words that follow a verdict to name its exceptions, or "" if there are none.

    Only the first `most` exceptions are named, or all of them if it is None.
    """
    if not claim.get("exceptions") or claim.get("kind") in _UNJUDGED:
        return ""
    cells = claim["exceptions"].split("; ")
    named = "; ".join(cells[:most])
    if most is not None and len(cells) > most:
        named += f" and {len(cells) - most} more"
    return f"except at {named}" if claim["verdict"] == "agrees" else f"contradicted at {named}"


def format_verdict(claim: Claim, most: int | None = _EXCEPTIONS_SHOWN) -> str:
    """Return a claim's verdict as people read it, with at most `most` of its exceptions.

    >>> format_verdict({"verdict": "agrees", "exceptions": "day 4; day 5"})
    'agrees, except at day 4; day 5'
    """
    text = ", ".join(filter(None, [name_verdict(claim), format_exceptions(claim, most)]))
    return f"{text} (our own test)" if claim.get("kind") == "extension" else text


def format_outcome(claim: Claim) -> str:
    """Return a claim's result and verdict on one line.

    >>> format_outcome({"reproduced": "0.447", "low": "0.38", "high": "0.51", "verdict": "differs"})
    '0.45 (0.38 to 0.51) differs'
    """
    separator = "; " if claim.get("cells") else " "
    return format_result(claim) + separator + format_verdict(claim)


def format_sample(claim: Claim) -> str:
    """Say which kind of range a claim has and what sample it rests on, as far as is known."""
    kind = {"one run": "95% range of one further experiment", "mean": "95% range of the mean"}
    size = claim.get("sample_size") and f"from {claim['sample_size']} {claim['sample_unit']}"
    return ", ".join(filter(None, [kind.get(claim.get("range_kind", "")), size]))


def list_remarks(claim: Claim) -> list[str]:
    """Return the sentences that a reader needs beside a claim's verdict, apart from its caveat."""
    remarks = [claim.get("note", "")]
    if claim.get("superseded_by"):
        remarks.append(f"It is now judged by {claim['superseded_by']}.")
    elif claim["verdict"] == "unclear" and claim.get("kind") not in _UNJUDGED:
        remarks.append(_explain_unclear(claim))
    if claim.get("robustness") and claim.get("kind") == "finding":
        remarks.append("The verdict is the same at the other settings that were tried.")
    return [remark for remark in remarks if remark]


def list_caveats(claims: Iterable[Claim]) -> list[str]:
    """Return each different caveat about the settings that made these claims."""
    return list(dict.fromkeys(claim["caveat"] for claim in claims if claim.get("caveat")))


def tabulate_counts(claims: Iterable[Claim]) -> list[list[str]]:
    """Return rows of the paper, the kind of data, and the number of findings with each verdict."""
    tallies = counts(claims)
    papers = list(dict.fromkeys(paper for paper, _ in tallies))
    groups = sorted(tallies, key=lambda group: papers.index(group[0]))
    return [[*group, *map(str, tallies[group].values())] for group in groups]


def describe_uncounted(claims: Iterable[Claim]) -> str:
    """Say how many findings are left out of the counts as not testable, or "" if none is."""
    count = len(untestable_findings(claims))
    uncounted = format_count(count, "further finding")
    return f"The counts leave out {uncounted} that cannot be tested here." if count else ""


def list_outcomes(conclusion: Conclusion, most: int) -> list[str]:
    """Return a main conclusion's verdict on each kind of data, with at most `most` exceptions."""
    stale = list_stale(conclusion.findings)
    return [
        f"{format_verdict(row, most)} ({row['data']}{', stale' if row['id'] in stale else ''})"
        for row in conclusion.findings
    ]


def _explain_unclear(claim: Claim) -> str:
    factor = number(claim, "sample_factor")
    if math.isnan(factor):
        return claim.get("rule", "")
    if math.isinf(factor):
        return f"{claim['rule']} No feasible sample would decide it."
    if not claim.get("sample_size"):
        return f"About {factor:g} times the sample would decide it."
    more = max(1, round(number(claim, "sample_size") * (factor - 1)))
    return f"About {float(f'{more:.2g}'):,.0f} more {claim['sample_unit']} would decide it."


def _set_minus(text: str) -> str:
    """Replace a leading hyphen by a minus sign, or drop it from a rounded zero."""
    if not text.startswith("-"):
        return text
    return text[1:] if float(text) == 0 else f"−{text[1:]}"
