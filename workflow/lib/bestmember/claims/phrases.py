"""Claims and their counts in words, as the terminal, the report and the docs all give them."""

import math
from collections.abc import Iterable, Iterator

from bestmember.claims.ledger import VERDICTS, counts
from bestmember.claims.moves import Claim, bounds, number


def claim_numbers(claim: Claim) -> tuple[str, str]:
    """The reproduced value and its range, to as many places as the range deserves."""
    value, (low, high) = number(claim, "reproduced"), bounds(claim)
    if math.isnan(value):
        return "n/a", ""
    if not 0 < high - low < math.inf:
        return _signed(f"{value:.4g}"), "exact" if low == high else ""
    places = min(6, max(0, 1 - math.floor(math.log10(high - low))))
    middle, lowest, highest = (_signed(f"{x:.{places}f}") for x in (value, low, high))
    return middle, f"{lowest} to {highest}"


def standing(claim: Claim) -> str:
    """
    >>> standing({"reproduced": "0.4471", "low": "0.38", "high": "0.514", "verdict": "differs"})
    '0.45 (0.38 to 0.51) differs'
    """
    value, spread = claim_numbers(claim)
    return " ".join(filter(None, [value, spread and f"({spread})", claim["verdict"]]))


def count_rows(claims: Iterable[Claim]) -> list[list[str]]:
    """The paper, the kind of data, and the number of findings with each verdict."""
    found = counts(claims)
    papers = list(dict.fromkeys(paper for paper, _ in found))
    groups = sorted(found, key=lambda group: papers.index(group[0]))
    return [[*group, *map(str, found[group].values())] for group in groups]


def count_lines(claims: Iterable[Claim]) -> Iterator[str]:
    """Those rows as a table for the terminal."""
    rows = [["Findings", "", *VERDICTS], *count_rows(claims)]
    first, second = (max(len(row[column]) for row in rows) for column in (0, 1))
    for paper, data, *numbers in rows if len(rows) > 1 else ():
        yield f"{paper:<{first}}  {data:<{second}}" + "".join(f"{n:>9}" for n in numbers)


def _signed(text: str) -> str:
    if not text.startswith("-"):
        return text
    return "−" * (float(text) != 0) + text[1:]
