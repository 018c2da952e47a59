"""The claims that moved between two ledgers, against their ranges."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

Claim = Mapping[str, str]

_COMPARED = ("reproduced", "low", "high", "verdict")


@dataclass(frozen=True)
class Move:
    old: Claim
    new: Claim

    @property
    def id(self) -> str:
        return self.new["id"]

    @property
    def turned(self) -> bool:
        """Whether the verdict is another."""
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
    """NaN for a cell that holds none."""
    try:
        return float(claim[column])
    except (TypeError, ValueError):
        return math.nan


def bounds(claim: Claim) -> tuple[float, float]:
    return number(claim, "low"), number(claim, "high")


def moves(old: Iterable[Claim], new: Iterable[Claim]) -> list[Move]:
    """Changed verdicts first, then values that left their ranges; in each, the furthest first."""
    before = {claim["id"]: claim for claim in old}
    found = [
        Move(earlier, claim)
        for claim in new
        if (earlier := before.get(claim["id"]))
        if any(earlier[column] != claim[column] for column in _COMPARED)
    ]
    return sorted(found, key=lambda move: (not move.turned, move.within_range, -move.widths))
