"""The one rule by which a paper's statement agrees, differs or stays unclear.

A result contradicts a paper only if an experiment of the paper's own size would have shown the
contradiction. `docs/method.md` states the rule in full.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from bestmember.claims.estimates import Estimate, exactly

Verdict = Literal["agrees", "differs", "unclear"]
#: The lower and upper limit of what a statement allows. Either may be infinite.
Bounds = tuple[float, float]

#: What "about" and "close" allow, and what "substantially" must exceed, as a share of the value.
TOLERANCE = 0.15
# A range wider than this share of a published number would have met quite another number too.
_WIDEST = 0.5
# A cell that misses a bound by less than this ties with it, since rounding alone can do that.
_TIE = 1e-12
_SAMPLE_FACTORS = (1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100)


@dataclass(frozen=True)
class Judgement:
    """A verdict, with the evidence for it."""

    verdict: Verdict
    #: The part of the rule that decided, as a sentence.
    rule: str
    #: The labels of the cells that contradict the statement.
    exceptions: tuple[str, ...] = ()
    #: The number of cells whose means lie on the statement's side. None if there are no cells.
    cells_agreeing: int | None = None
    #: The label and the mean of the cell that is least in the statement's favour.
    weakest_cell: tuple[str, float] | None = None
    #: If unclear, how many times the sample would decide. Infinite if 100 times would not.
    sample_factor: float = math.nan


def judge_number(published: str, estimate: Estimate, *, approximate: bool = False) -> Judgement:
    """Judge a published number by whether the range of one run meets it.

    Parameters
    ----------
    published
        The number as it was printed. It stands for all values that round to it.
    estimate
        Our value, with the range of one experiment of the paper's size.
    approximate
        Whether the paper says "about". The number then stands for the values within `TOLERANCE`.
    """
    value = float(published)
    half_unit = 0.5 * 10.0 ** int(Decimal(published).as_tuple().exponent)
    reach = TOLERANCE * abs(value) if approximate else half_unit
    covered = f"the values from {value - reach:g} to {value + reach:g}, for which the number stands"

    def judge(ours: Estimate) -> Judgement:
        if ours.low > value + reach or ours.high < value - reach:
            return Judgement("differs", f"The range misses {covered}.")
        if ours.high - ours.low <= max(_WIDEST * abs(value), 2 * reach):
            return Judgement("agrees", f"The range meets {covered}.")
        return Judgement("unclear", "The range is too wide to tell the number from quite another.")

    return _judge_with_sample_factor(judge, estimate)


def judge_bounds(
    estimate: Estimate, bounds: Bounds, *, paper_sized: bool, cell_bounds: Bounds | None = None
) -> Judgement:
    """Judge the statement that a quantity lies within bounds, and name the cells against it.

    Parameters
    ----------
    estimate
        Our value. If it is a mean over cells, each cell is tested for being an exception.
    bounds
        What the statement allows for the mean.
    paper_sized
        Whether one replicate is an experiment of the paper's size. If so, only the range of one
        replicate can contradict the paper. If not, the range of our mean takes its place.
    cell_bounds
        What the statement allows for a single cell, if that is not `bounds`.
    """

    def contradicts(ours: Estimate, limits: Bounds) -> bool:
        return _lies_outside(ours if paper_sized else ours.of_mean(), limits)

    def judge(ours: Estimate) -> Judgement:
        if _lies_within(ours.of_mean(), bounds):
            return Judgement("agrees", "The range of the mean lies on the statement's side.")
        if contradicts(ours, bounds):
            whose = "one run of the paper's size" if paper_sized and ours.runs else "the mean"
            return Judgement("differs", f"The range of {whose} lies on the other side.")
        if paper_sized and ours.runs and _lies_outside(exactly(ours.value), bounds):
            return Judgement(
                "unclear",
                "Our mean is on the other side, but one run of the paper's size could show "
                "either side.",
            )
        return Judgement("unclear", "The range of the mean holds both sides.")

    judgement = _judge_with_sample_factor(judge, estimate)
    if not estimate.cells:
        return judgement
    low, high = cell_bounds or bounds
    exceptions = tuple(label for label, cell in estimate.cells if contradicts(cell, (low, high)))
    if judgement.verdict != "differs" and 2 * len(exceptions) > len(estimate.cells):
        judgement = Judgement("differs", "Most cells are exceptions.")
    means = [(label, cell.value) for label, cell in estimate.cells]
    return replace(
        judgement,
        exceptions=exceptions,
        cells_agreeing=sum(low + _TIE < mean < high - _TIE for _, mean in means),
        weakest_cell=min(means, key=lambda cell: min(cell[1] - low, high - cell[1])),
    )


def judge_share(share: float) -> Judgement:
    """Judge a statement that admits no exception, from the share of cases in which it holds."""
    if share == 1:
        return Judgement("agrees", "The statement holds in every case.")
    if share < 1:
        return Judgement("differs", "The statement admits no exception, and there is one.")
    return Judgement("unclear", "There is no case to test.")


def _judge_with_sample_factor(
    judge: Callable[[Estimate], Judgement], estimate: Estimate
) -> Judgement:
    judgement = judge(estimate)
    if judgement.verdict != "unclear":
        return judgement
    if math.isnan(estimate.high - estimate.low):
        return Judgement("unclear", "The sample is too small to give a range.")
    deciding = (f for f in _SAMPLE_FACTORS if judge(estimate.extrapolate(f)).verdict != "unclear")
    return replace(judgement, sample_factor=next(deciding, math.inf))


def _lies_within(estimate: Estimate, bounds: Bounds) -> bool:
    low, high = bounds
    # An unknown end of the range is NaN, which matters only on a side that has a limit.
    above = estimate.low > low + _TIE or low == -math.inf
    return above and (estimate.high < high - _TIE or high == math.inf)


def _lies_outside(estimate: Estimate, bounds: Bounds) -> bool:
    return estimate.low > bounds[1] + _TIE or estimate.high < bounds[0] - _TIE
