"""Inner loops of `mixtures.py`.

`centres`, `weights` and `pools` are `(init, component, space)`, `errors` is `(pool, space, entry)`
and `sizes` is `(pool, space)`. In `weights`, `pools` and `points` an axis of length 1 is repeated.
"""

import numpy as np
from numba import njit

Array = np.ndarray


@njit(cache=True, nogil=True, inline="always")
def _at(values: Array, case: int, component: int, point: int) -> float:
    cases, components, points = values.shape
    return values[min(case, cases - 1), min(component, components - 1), min(point, points - 1)]


@njit(cache=True, nogil=True)
def _share_out(
    centres: Array, weights: Array, case: int, point: int, size: int, ends: Array
) -> bool:
    """Where each component's daughters end, so that they sum to `size`; false if it has none."""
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
    """One hybrid ensemble. A draw picks the same entry at every point: a whole trajectory."""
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


@njit(cache=True, nogil=True)
def resample_into_bins(
    centres: Array, weights: Array, pools: Array, errors: Array, sizes: Array,
    draws: Array, bound: float, width: float, tolerance: float, first: int, counts: Array,
) -> None:  # fmt: skip
    """Add hybrid ensembles to `counts(init, space, bin)`, holding only one of them at a time."""
    ends = np.empty(centres.shape[1], np.int64)
    values, bins = np.empty(draws.shape[1]), np.empty(draws.shape[1], np.uint32)
    per_width, last = 1 / width, counts.shape[2] - 1.0
    for case in range(counts.shape[0]):
        for point in range(counts.shape[1]):
            if not _hybrid(
                centres, weights, pools, errors, sizes, case, point, draws[case], ends, values
            ):
                continue
            for member in range(len(values)):
                position = max(values[member], bound) * per_width
                number = np.floor(position + tolerance * abs(position)) - first
                bins[member] = np.int32(min(max(number, 0.0), last))
            tally = counts[case, point]
            for member in range(len(values)):
                tally[bins[member]] += 1


@njit(cache=True, nogil=True)
def resampled_below(
    centres: Array, weights: Array, pools: Array, ordered: Array, sizes: Array,
    points: Array, out: Array,
) -> None:  # fmt: skip
    """Fill `out(init, space, n)` with the exact probability of lying below each of `points`."""
    for case in range(out.shape[0]):
        for point in range(out.shape[1]):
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
    """Bisection without a branch to mispredict."""
    low, length = 0, len(ordered)
    while length > 1:
        half = length >> 1
        low += half * (ordered[np.uint64(low + half - 1)] < value)
        length -= half
    return low + (ordered[low] < value)
