"""The claims that moved between two ledgers, against their ranges."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from bestmember.claims.ledger import Claim as Claim

_COMPARED = ("reproduced", "low", "high", "verdict")


@dataclass(frozen=True)
class Move:
    """A claim whose value, range or verdict differs between two tables of claims."""

    old: Claim
    new: Claim

    @property
    def id(self) -> str:
        """The id of the claim."""
        return self.new["id"]

    @property
    def turned(self) -> bool:
        """Whether the verdict changed."""
        return self.old["verdict"] != self.new["verdict"]

    @property
    def within_range(self) -> bool:
        """Whether the new value is the old one, or lies in the old range."""
        value, low, high = number(self.new, "reproduced"), *bounds(self.old)
        return self.old["reproduced"] == self.new["reproduced"] or low <= value <= high

    @property
    def widths(self) -> float:
        """How far the value went, in widths of the old range. Infinite if that cannot be said."""
        low, high = bounds(self.old)
        step = abs(number(self.new, "reproduced") - number(self.old, "reproduced"))
        return step / (high - low) if high > low and step >= 0 else math.inf


def number(claim: Claim, column: str) -> float:
    """Read a column of a claim as a number, which is NaN if it is empty or missing."""
    try:
        return float(claim[column])
    except (KeyError, TypeError, ValueError):
        return math.nan


def bounds(claim: Claim) -> tuple[float, float]:
    """Read the lower and upper end of a claim's 95% range, each NaN if it is not known."""
    return number(claim, "low"), number(claim, "high")


def moves(old: Iterable[Claim], new: Iterable[Claim]) -> list[Move]:
    """List the claims that are in both `old` and `new`, but with another value, range or verdict.

    Changed verdicts come first, and then values that left their old ranges. Within each group the
    claim that moved furthest comes first.
    """
    before = {claim["id"]: claim for claim in old}
    found = [
        Move(earlier, claim)
        for claim in new
        if (earlier := before.get(claim["id"]))
        if any(earlier[column] != claim[column] for column in _COMPARED)
    ]
    return sorted(found, key=lambda move: (not move.turned, move.within_range, -move.widths))
