"""Find what is missing or wrong in the data of a forecast, and word one warning for each kind.

Each block counts its `Gap`s. `map_blocks` adds the counts up, and `describe_gaps` words them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from bestmember.archive.calendars import MONTHS, add_leads
from bestmember.archive.periods import format_time
from bestmember.blocks.block import Block
from bestmember.dressing.folds import to_elapsed_time
from bestmember.util.text import format_count, format_list

# Both count intervals between the training starts, each of which is a day at least.
_STALE, _REMEMBERED = 2.5, 15
_MOST_NAMED = 6


class Gap(NamedTuple):
    """One thing that is missing or wrong in the data of a forecast, to be told in a warning."""

    #: Missing members, no forecast, a faulty observation, an old one, or a method's own warning.
    kind: Literal["members", "blank", "faulty", "stale", "method"]
    #: In that order: "48 of 51", a station, a value with its station and time, a time with its
    #: station, or the whole warning.
    detail: str


def count_short_ensembles(present: np.ndarray, usual: np.ndarray) -> Counter[Gap]:
    """Count forecasts by how many members are `present`, of the `usual` number. Both are `(n,)`."""
    pairs, counts = np.unique(np.stack([present, usual]), axis=1, return_counts=True)
    gaps = [Gap("members", f"{have:g} of {size:g}") for have, size in pairs.T]
    return Counter(dict(zip(gaps, counts.tolist(), strict=True)))


def count_blanks(block: Block, blank: np.ndarray) -> Counter[Gap]:
    """Count each station's forecasts that could not be made, which `blank(init, space)` marks."""
    counts = _split_places(block, blank).sum((0, 2))
    return Counter({Gap("blank", _name(block, n)): int(counts[n]) for n in np.flatnonzero(counts)})


def list_faulty_reports(block: Block, faulty: np.ndarray, interval: float) -> Counter[Gap]:
    """List the observations that `faulty(init, space)` marks, each with its station and time.

    Those that arrived over 15 intervals before the block's latest start are left out. `interval` is
    the usual time between starts, in the unit of the leads.
    """
    times = to_elapsed_time(block.init)
    lately = times.max() - times[:, None] - block.wait <= _REMEMBERED * interval
    leads = block.points // len(block.places)
    reports = {
        f"{block.observed[start, point]:g}{_at(block, point // leads)} for "
        f"{format_time(_valid_times(block, block.init[start], point))}"
        for start, point in np.argwhere(faulty & lately)
    }
    return Counter(Gap("faulty", report) for report in reports)


def list_stale_series(
    block: Block, starts: np.ndarray, verified: np.ndarray, delay: float, interval: float
) -> Counter[Gap]:
    """List the stations whose newest usable observation is over 2.5 intervals old.

    Its age is counted from its arrival to the block's latest start. A station that has no such
    observation, or no forecast from that start, is not listed.

    Parameters
    ----------
    block
        The forecasts to be dressed.
    starts, verified
        All starts that the model can learn from, and a mask `(start, space)` of their known errors.
    delay, interval
        How late observations arrive, and the usual time between starts, in the unit of the leads.
    """
    now, times = to_elapsed_time(block.init).max(), to_elapsed_time(starts)[:, None]
    age = now - times - (block.wait + delay) * (1 - 1e-9)
    age = _split_places(block, np.where(verified & (age >= 0) & (times < now), age, np.inf))
    issued = _split_places(block, ~np.isnan(block.forecast[block.init.argmax()])).any((0, 2))
    newest, gaps = age.min((0, 2)), Counter[Gap]()
    for place in np.flatnonzero(issued & np.isfinite(newest) & (newest > _STALE * interval)):
        start, point = np.unravel_index(age[:, place].argmin(), age[:, place].shape)
        time = format_time(_valid_times(block, starts[start], int(point)))
        gaps[Gap("stale", f"{time}{_at(block, place)}")] = 1
    return gaps


def describe_gaps(gaps: Counter[Gap]) -> Iterator[str]:
    """Yield one warning for each kind of gap, and a method's own warnings as they are."""
    details, totals = defaultdict[str, list[str]](list), Counter[str]()
    for gap in sorted(gaps):
        details[gap.kind].append(gap.detail)
        totals[gap.kind] += gaps[gap]
    named = {kind: format_list(texts, _MOST_NAMED) for kind, texts in details.items()}
    if "members" in named:
        yield (
            f"Members are missing from {format_count(totals['members'], 'forecast')}, leaving "
            f"{named['members']}. The dressing allows for what they might have said, which on "
            "average makes it wider."
        )
    if "blank" in named:
        yield (
            f"No forecast could be made for {format_count(totals['blank'], 'case')}"
            + (f", at {named['blank']}" if named["blank"] else "")
            + ". The input is missing there, or the model had no observations to be fitted on."
        )
    if "faulty" in named:
        yield (
            f"These observations lie so far from their forecasts that they were taken for faulty "
            f"reports: {named['faulty']}. Later forecasts do not learn from them. If they are "
            "right, the model may no longer suit these forecasts, so fit it again."
        )
    if "stale" in named:
        yield (
            f"The model uses recent errors, and the last observation that it could use is that of "
            f"{named['stale']}. The older they are, the less they count and the wider the forecast "
            "is. Check that observations and runs are still arriving."
        )
    yield from details["method"]


def _split_places(block: Block, values: np.ndarray) -> np.ndarray:
    """Reshape `(..., space)` to `(..., place, lead)`, with the places of all series in turn."""
    return values.reshape(*values.shape[:-1], block.count * len(block.places), -1)


def _name(block: Block, place: int | np.integer) -> str:
    series, within = divmod(int(place), len(block.places))
    return " ".join((*block.labels[series], *block.places[within]))


def _at(block: Block, place: int | np.integer) -> str:
    return f" at {name}" if (name := _name(block, place)) else ""


def _valid_times(block: Block, start: np.ndarray, point: int) -> np.ndarray:
    return add_leads(np.asarray(start), block.lead[point], MONTHS if block.in_months else None)[()]
