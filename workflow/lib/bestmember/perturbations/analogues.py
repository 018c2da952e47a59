"""Perfect ensembles: analogues on the attractor that share an observation's quantisation cell."""

import numpy as np
from numpy.typing import NDArray

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError

_VALUES_AT_ONCE = 2**19
_BUCKETS = 2**22


def quantise(states: States, cell: float) -> States:
    """The observation of each state: the centre of its hypercube of side `cell`."""
    return (np.floor(states / cell) + 0.5) * cell


def perfect_ensembles(
    system: System,
    observations: States,
    cell: float,
    size: int,
    *,
    explorers: States,
    interval: float,
    samples: int,
) -> States:
    """`size` analogues of each observation, `(case, size, dimension)` (section 2.2).

    The `explorers`, `(count, dimension)` states on the attractor, are run for at most `samples`
    intervals, which should be long enough to leave a cell. No analogue serves two cases. Members
    that the search did not find are NaN: return times grow steeply with the attractor's dimension.
    """
    if not cell > 0 or not np.isfinite(observations).all():
        raise InputError("Analogues need finite observations and a cell of positive width.")
    ensembles = np.full((len(observations), size, system.dimension), np.nan)
    found = np.zeros(len(observations), dtype=int)
    cells = _cells(observations, cell)
    stretch = max(1, _VALUES_AT_ONCE // explorers.size)
    for done in range(0, samples, stretch):
        waiting = np.flatnonzero(found < size)
        if not len(waiting):
            break
        path = system.run(explorers, interval, min(stretch, samples - done))
        explorers = path[:, -1]
        # In order of time, so that the length of a stretch does not decide who is taken.
        visits = path[:, 1:].swapaxes(0, 1).reshape(-1, system.dimension)
        visits, buckets = _candidates(visits, cell, _buckets(cells[waiting]))
        visited, free = _cells(visits, cell), np.ones(len(visits), dtype=bool)
        wanted = _buckets(cells[waiting])
        spans = np.searchsorted(buckets, [wanted, wanted + 1])
        for case, first, last in zip(waiting, *spans, strict=True):
            if first < last:
                same = (visited[first:last] == cells[case]).all(axis=1) & free[first:last]
                taken = first + np.flatnonzero(same)[: size - found[case]]
                ensembles[case, found[case] : found[case] + len(taken)] = visits[taken]
                found[case] += len(taken)
                free[taken] = False
    return ensembles


def _candidates(
    visits: States, cell: float, wanted: NDArray[np.int64]
) -> tuple[States, NDArray[np.int64]]:
    """The visits that fall in a wanted bucket, and their buckets, sorted by bucket."""
    is_wanted = np.zeros(_BUCKETS, dtype=bool)
    is_wanted[wanted] = True
    buckets = _buckets(_cells(visits, cell))
    hits = np.flatnonzero(is_wanted[buckets])
    hits = hits[np.argsort(buckets[hits], kind="stable")]
    return visits[hits], buckets[hits]


def _cells(states: States, cell: float) -> NDArray[np.int64]:
    return np.floor(states / cell).astype(np.int64)


def _buckets(cells: NDArray[np.int64]) -> NDArray[np.int64]:
    """A hash of each cell, since a table of all cells would not fit beyond a few dimensions."""
    buckets = np.zeros(len(cells), dtype=np.int64)
    for index in cells.T:
        buckets = buckets * 1_000_003 + index
    return buckets & (_BUCKETS - 1)
