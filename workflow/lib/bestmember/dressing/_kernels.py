"""The compiled inner loops of `mixtures.py`.

`centres`, `weights` and `pools` are `(init, component, space)`, `errors` is `(pool, space, entry)`
and `sizes` is `(pool, space)`. In `weights`, `pools` and `points` an axis of length 1 is repeated.
"""

import numpy as np
from numba import njit

Array = np.ndarray
#: The lower bound, one over the width, the tolerance at an edge, the first bin and the last index.
Binning = tuple[float, float, float, float, float]


@njit(cache=True, nogil=True, inline="always")
def _at(values: Array, case: int, component: int, point: int) -> float:
    cases, components, points = values.shape
    return values[min(case, cases - 1), min(component, components - 1), min(point, points - 1)]


@njit(cache=True, nogil=True)
def _share_out(
    centres: Array, weights: Array, case: int, point: int, size: int, ends: Array
) -> bool:
    """Share `size` hybrid members between one forecast's components, by weight.

    `ends` is filled with the index after each component's last member. The result is false if no
    component is present.
    """
    total = 0.0
    for k in range(len(ends)):
        if not np.isnan(centres[case, k, point]):
            total += _at(weights, case, k, point)
    if not total > 0:
        return False
    running, scale = 0.0, size / total
    for k in range(len(ends)):
        if not np.isnan(centres[case, k, point]):
            running += _at(weights, case, k, point)
        ends[k] = min(int(running * scale + 0.5), size)
    return True


@njit(cache=True, nogil=True)
def parents(centres: Array, weights: Array, out: Array) -> None:
    """Fill `out(init, space, member)` with the component that each hybrid member dresses."""
    ends = np.empty(centres.shape[1], np.int64)
    for case in range(out.shape[0]):
        for point in range(out.shape[1]):
            out[case, point] = 0
            if _share_out(centres, weights, case, point, out.shape[2], ends):
                for k in range(1, len(ends)):
                    out[case, point, ends[k - 1] : ends[k]] = k


@njit(cache=True, nogil=True)
def _hybrid(
    centres: Array, weights: Array, pools: Array, errors: Array, sizes: Array,
    case: int, point: int, draws: Array, ends: Array, values: Array,
) -> bool:  # fmt: skip
    """Fill `values` with one hybrid ensemble, or return false if there can be none.

    A draw picks the same entry at every point, and so a whole trajectory.
    """
    if not _share_out(centres, weights, case, point, len(values), ends):
        return False
    start = np.uint64(0)
    for k in range(len(ends)):
        pool, centre = int(_at(pools, case, k, point)), centres[case, k, point]
        entries, end = float(sizes[pool, point]), np.uint64(ends[k])
        if end > start and entries == 0:
            return False
        for member in range(start, end):
            values[member] = centre + errors[pool, point, np.uint32(draws[member] * entries)]
        start = end
    return True


@njit(cache=True, nogil=True)
def resample(
    centres: Array, weights: Array, pools: Array, errors: Array, sizes: Array,
    draws: Array, out: Array,
) -> None:  # fmt: skip
    """Fill `out(init, space, member)` with hybrid ensembles."""
    ends = np.empty(centres.shape[1], np.int64)
    for case in range(out.shape[0]):
        for point in range(out.shape[1]):
            values = out[case, point]
            if not _hybrid(
                centres, weights, pools, errors, sizes, case, point, draws[case], ends, values
            ):
                values[:] = np.nan


@njit(cache=True, nogil=True, inline="always")
def _bin(value: float, binning: Binning) -> np.int32:
    bound, per_width, tolerance, first, last = binning
    # Conditions rather than min and max, whose care for NaN costs a third of the time.
    position = (value if value > bound else bound) * per_width
    number = np.floor(position + tolerance * abs(position)) - first
    number = number if number > 0 else 0.0
    return np.int32(number if number < last else last)


@njit(cache=True, nogil=True)
def _complete(values: Array) -> bool:
    gaps = 0
    for i in range(len(values)):
        gaps += np.isnan(values[i])
    return gaps == 0


@njit(cache=True, nogil=True)
def _tally_trajectories(
    centres: Array, ends: Array, trajectories: Array, draws: Array, binning: Binning,
    bins: Array, tally: Array,
) -> None:  # fmt: skip
    """Count one start's members in bins, in the quick case of one pool and no gaps.

    The inner loops run over the leads, so they vectorise and never write to the same count.
    """
    points, entries, start = centres.shape[1], float(len(trajectories)), np.uint64(0)
    for k in range(len(ends)):
        for member in range(start, np.uint64(ends[k])):
            entry = np.uint32(draws[member] * entries)
            for point in range(points):
                bins[member, point] = _bin(centres[k, point] + trajectories[entry, point], binning)
        start = np.uint64(ends[k])
    for member in range(len(draws)):
        for point in range(points):
            tally[point, bins[member, point]] += 1


@njit(cache=True, nogil=True)
def resample_into_bins(
    centres: Array, weights: Array, pools: Array, errors: Array, sizes: Array,
    draws: Array, trajectories: Array, binning: Binning, counts: Array,
) -> None:  # fmt: skip
    """Add hybrid members to `counts(init, space, bin)`, holding one ensemble at a time.

    `draws(init, member)` are uniform numbers that pick the errors. `trajectories(entry, space)`
    repeats `errors` if those are one pool with no gaps, and is otherwise empty.
    """
    ends = np.empty(centres.shape[1], np.int64)
    paths = np.empty((draws.shape[1], counts.shape[1] if len(trajectories) else 0), np.uint32)
    values, bins = np.empty(draws.shape[1]), np.empty(draws.shape[1], np.uint32)
    for case in range(counts.shape[0]):
        whole = len(trajectories) and weights.shape[2] == 1 and _complete(centres[case].ravel())
        if whole and _share_out(centres, weights, case, 0, len(values), ends):
            _tally_trajectories(
                centres[case],
                ends,
                trajectories,
                draws[case],
                binning,
                paths,
                counts[case],
            )
            continue
        for point in range(counts.shape[1]):
            if not _hybrid(
                centres, weights, pools, errors, sizes, case, point, draws[case], ends, values
            ):
                continue
            for member in range(len(values)):
                bins[member] = _bin(values[member], binning)
            tally = counts[case, point]
            for member in range(len(values)):
                tally[bins[member]] += 1


@njit(cache=True, nogil=True)
def resampled_below(
    centres: Array, weights: Array, pools: Array, ordered: Array, sizes: Array,
    points: Array, out: Array,
) -> None:  # fmt: skip
    """Fill `out(init, space, n)` with the exact probability of lying below each of `points`."""
    for point in range(out.shape[1]):  # outermost, so that its errors stay in the cache
        for case in range(out.shape[0]):
            below, total = out[case, point], 0.0
            below[:] = 0.0
            limits = points[min(case, len(points) - 1), min(point, points.shape[1] - 1)]
            for k in range(centres.shape[1]):
                centre, weight = centres[case, k, point], _at(weights, case, k, point)
                if np.isnan(centre) or weight == 0:
                    continue
                pool = int(_at(pools, case, k, point))
                errors = ordered[pool, point, : sizes[pool, point]]
                if len(errors) == 0:
                    total = 0.0
                    break
                total += weight
                for n in range(len(below)):
                    gap = limits[n] - centre
                    if gap > errors[-1]:
                        below[n] += weight
                    elif gap > errors[0]:
                        below[n] += weight * _count_below(errors, gap) / len(errors)
            for n in range(len(below)):
                known = total > 0 and not np.isnan(limits[n])
                below[n] = min(below[n] / total, 1.0) if known else np.nan


@njit(cache=True, nogil=True, inline="always")
def _count_below(ordered: Array, value: float) -> int:
    """Count the sorted values below `value`, by a bisection with no branch to mispredict."""
    low, length = 0, len(ordered)
    while length > 1:
        half = length >> 1
        low += half * (ordered[np.uint64(low + half - 1)] < value)
        length -= half
    return low + (ordered[low] < value)
