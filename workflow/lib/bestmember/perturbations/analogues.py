"""Perfect ensembles, whose members lie on the attractor and agree with the observation.

The only observational error here is quantisation: an observation names the cell of a regular grid
that holds the true state. An *analogue* is another state on the attractor in the same cell.
"""

import numpy as np
from numpy.typing import NDArray

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError

_VALUES_AT_ONCE = 2**19
_BUCKETS = 2**22


def quantise(states: States, cell: float) -> States:
    """Round each state to the centre of its cell, as an instrument of finite precision would.

    Parameters
    ----------
    states
        The true states, of any shape. The result has the same shape.
    cell
        The side of a cell. The cells' edges lie at its whole multiples.
    """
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
    """Collect analogues of each observation from long trajectories of the system.

    This is the perfect ensemble of Smith and Gilmour's section 2.2. No analogue serves two cases.

    Parameters
    ----------
    system
        The dynamical system.
    observations
        The observed states, `(case, dimension)`.
    cell
        The side of the cells to which observations are quantised.
    size
        The number of analogues to seek for each case.
    explorers
        States on the attractor, `(count, dimension)`, from which the trajectories start.
    interval
        The time between samples of a trajectory. It should be long enough to leave a cell.
    samples
        The most samples to take from each trajectory.

    Returns
    -------
    ndarray
        The ensembles, `(case, size, dimension)`. Members that were not found are NaN, which is
        common in many dimensions, where a trajectory seldom returns to a cell.

    Raises
    ------
    InputError
        If an observation is not finite or `cell` is not positive.
    """
    if not cell > 0 or not np.isfinite(observations).all():
        raise InputError("Analogues need finite observations and a cell of positive width.")
    ensembles = np.full((len(observations), size, system.dimension), np.nan)
    found = np.zeros(len(observations), dtype=int)
    cells = _index_cells(observations, cell)
    stretch = max(1, _VALUES_AT_ONCE // explorers.size)
    for done in range(0, samples, stretch):
        waiting = np.flatnonzero(found < size)
        if not len(waiting):
            break
        path = system.run(explorers, interval, min(stretch, samples - done))
        explorers = path[:, -1]
        # Visits are taken in order of time, so that the length of a stretch changes nothing.
        visits = path[:, 1:].swapaxes(0, 1).reshape(-1, system.dimension)
        visits, buckets = _select_visits(visits, cell, _hash_cells(cells[waiting]))
        visited, free = _index_cells(visits, cell), np.ones(len(visits), dtype=bool)
        wanted = _hash_cells(cells[waiting])
        spans = np.searchsorted(buckets, [wanted, wanted + 1])
        for case, first, last in zip(waiting, *spans, strict=True):
            if first < last:
                same = (visited[first:last] == cells[case]).all(axis=1) & free[first:last]
                taken = first + np.flatnonzero(same)[: size - found[case]]
                ensembles[case, found[case] : found[case] + len(taken)] = visits[taken]
                found[case] += len(taken)
                free[taken] = False
    return ensembles


def _select_visits(
    visits: States, cell: float, wanted: NDArray[np.int64]
) -> tuple[States, NDArray[np.int64]]:
    """Return the visits whose hash bucket is wanted, and their buckets, sorted by bucket."""
    is_wanted = np.zeros(_BUCKETS, dtype=bool)
    is_wanted[wanted] = True
    buckets = _hash_cells(_index_cells(visits, cell))
    hits = np.flatnonzero(is_wanted[buckets])
    hits = hits[np.argsort(buckets[hits], kind="stable")]
    return visits[hits], buckets[hits]


def _index_cells(states: States, cell: float) -> NDArray[np.int64]:
    return np.floor(states / cell).astype(np.int64)


def _hash_cells(cells: NDArray[np.int64]) -> NDArray[np.int64]:
    """Hash each cell, since a table of all cells would not fit beyond a few dimensions."""
    buckets = np.zeros(len(cells), dtype=np.int64)
    for index in cells.T:
        buckets = buckets * 1_000_003 + index
    return buckets & (_BUCKETS - 1)
