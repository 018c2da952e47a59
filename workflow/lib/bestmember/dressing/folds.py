"""Cross-validate in blocks of time, and measure whether a gain is more than chance."""

from collections.abc import Iterator

import numpy as np

from bestmember.util import averages
from bestmember.util.missing import mask_missing

FEWEST_STARTS = 20
_FOLDS = 4
# If training spans about one or two years, a fold in one piece would take away a whole season,
# which the final fit does know. Each fold is then this many stretches, spread through the period.
_TURNS = 3
_FEW_YEARS = (300 * 24, 900 * 24)  # hours
_BLOCKS = 20  # for the standard error


def to_elapsed_time(init: np.ndarray) -> np.ndarray:
    """Convert forecast starts to floats in the unit of the leads.

    Dates become hours since 1970. A simulation's plain numbers stay as they are.
    """
    if init.dtype.kind == "M":
        return init.astype("datetime64[s]").astype(np.int64) / 3600
    return init.astype(float)


def split_folds(
    times: np.ndarray, lead: np.ndarray, periods: np.ndarray | None = None
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the rows to train on and the rows to hold out, for four folds of consecutive starts.

    `times` holds the starts in order, in the unit of `lead`. Starts within the span of the leads
    from a fold do not train for it. Nor do those that verify on one of its days or months, given
    `periods(start, 2)`, the first and last of those for each start. A fold that leaves fewer than
    10 training starts is skipped.
    """
    # Forecasts that verify on the same days as the fold must not train for it.
    gap = np.ptp(lead)
    # Long leads would leave too little between short stretches.
    short = _FEW_YEARS[0] < np.ptp(times) < _FEW_YEARS[1] and 2 * _TURNS * _FOLDS * gap < np.ptp(
        times
    )
    count = _FOLDS * (_TURNS if short else 1)
    stretches = np.array_split(np.arange(len(times)), min(count, len(times)))
    for own in (stretches[number::_FOLDS] for number in range(min(_FOLDS, len(times)))):
        apart = [(times < times[rows[0]] - gap) | (times > times[rows[-1]] + gap) for rows in own]
        if periods is not None:
            first, last = periods.T
            apart += [(last < first[rows[0]]) | (first > last[rows[-1]]) for rows in own]
        distant, fold = np.all(apart, 0), np.concatenate(own)
        if distant.sum() >= FEWEST_STARTS // 2:
            yield np.flatnonzero(distant), fold


def paired_gain(score: np.ndarray, reference: np.ndarray) -> tuple[float, float]:
    """Return the mean of `reference − score` and its standard error, relative to `reference`.

    Both inputs are `(init, space)`, and lower is better, so a gain of 0.1 is a score that is 10%
    lower. The standard error comes from 20 consecutive blocks of starts. Both results are NaN if
    fewer than `FEWEST_STARTS` starts have both scores.
    """
    difference = reference - score
    by_start = averages.mean(difference, 1)
    by_start = by_start[~np.isnan(by_start)]
    if len(by_start) < FEWEST_STARTS:
        return np.nan, np.nan
    blocks = np.array([part.mean() for part in np.array_split(by_start, _BLOCKS)])
    blocks /= float(averages.mean(mask_missing(reference, difference))) or abs(blocks.mean()) or 1.0
    return float(blocks.mean()), float(blocks.std(ddof=1) / np.sqrt(_BLOCKS))
