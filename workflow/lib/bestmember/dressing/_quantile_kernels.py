"""Compiled searches for the quantiles of mixtures, which have no closed form.

`centres`, `weights`, `pools` and `scales` are `(init, component, space)`, and an axis of length 1
is repeated. `ordered` holds sorted errors `(pool, space, entry)`, and `sizes` is `(pool, space)`.
"""

import math

import numpy as np
from numba import njit

Array = np.ndarray

_REACH = 9.0  # standard deviations, beyond which a normal kernel has no weight to speak of
_CLOSE = 1e-15  # of the bracket's first length
_SETTLED = 1e-7  # of the narrowest kernel; Newton's next step would be about its square
_MOST_STEPS = 200


@njit(cache=True, nogil=True)
def _of_forecast(values: Array, case: int, point: int, out: Array) -> None:
    own = values[min(case, len(values) - 1), :, min(point, values.shape[2] - 1)]
    for k in range(len(out)):
        out[k] = own[min(k, len(own) - 1)]


@njit(cache=True, nogil=True)
def _shares(centres: Array, weights: Array) -> bool:
    """Scale the weights in place to sum to 1 over the centres present; return false if none is."""
    total = 0.0
    for k in range(len(weights)):
        weights[k] = 0.0 if np.isnan(centres[k]) else weights[k]
        total += weights[k]
    if total > 0:
        weights /= total
    return total > 0


@njit(cache=True, nogil=True)
def resampled_quantiles(
    centres: Array, weights: Array, pools: Array, ordered: Array, sizes: Array,
    levels: Array, out: Array,
) -> None:  # fmt: skip
    """Fill `out(init, space, level)` with quantiles of all sums of a centre and an error.

    The `levels` must rise. The sums are never all formed. Each component keeps the range of its
    errors that may still give the answer. The likeliest one of the longest range is tried, and
    shortens every range.
    """
    count = centres.shape[1]
    centre, weight = np.empty(count), np.empty(count)
    pool, low, high, cut = np.empty((4, count), np.int64)
    for case in range(out.shape[0]):
        for point in range(out.shape[1]):
            _of_forecast(centres, case, point, centre)
            _of_forecast(weights, case, point, weight)
            _of_forecast(pools, case, point, pool)
            out[case, point], known = np.nan, _shares(centre, weight)
            for k in range(count):
                if weight[k] > 0:
                    known &= sizes[pool[k], point] > 0
                    weight[k] /= max(sizes[pool[k], point], 1)
            low[:] = 0
            for n in range(len(levels) if known else 0):
                for k in range(count):
                    high[k] = sizes[pool[k], point] if weight[k] > 0 else 0
                while True:
                    widest, longest, under, open_ = 0, 0, 0.0, 0.0
                    for k in range(count):
                        length = high[k] - low[k]
                        widest, longest = (k, length) if length > longest else (widest, longest)
                        under, open_ = under + weight[k] * low[k], open_ + weight[k] * length
                    if longest == 0:
                        break
                    share = min(max((levels[n] - under) / max(open_, 1e-300), 0.15), 0.85)
                    middle = low[widest] + int(share * longest)
                    tried, reached = centre[widest] + ordered[pool[widest], point, middle], 0.0
                    for k in range(count):
                        first, length, own = low[k], high[k] - low[k], pool[k]
                        while length > 0:
                            half = (length + 1) >> 1
                            error = ordered[own, point, np.uint64(first + half - 1)]
                            first += half * (centre[k] + error <= tried)
                            length >>= 1
                        cut[k] = first
                        reached += weight[k] * first
                    if reached < levels[n]:
                        for k in range(count):
                            low[k] = cut[k]
                        continue
                    out[case, point, n] = tried
                    for k in range(count):
                        end = cut[k]
                        while (
                            end > low[k] and centre[k] + ordered[pool[k], point, end - 1] >= tried
                        ):
                            end -= 1
                        high[k] = end


@njit(cache=True, nogil=True)
def gaussian_quantiles(
    centres: Array, weights: Array, scales: Array, levels: Array, normal: Array, out: Array
) -> None:
    """Fill `out(init, space, level)` with the quantiles of mixtures of normal kernels.

    Newton's method is kept within a bracket. It starts from a single normal distribution of the
    same mean and variance, for which `normal` holds the standard quantiles at the rising `levels`.
    """
    centre, weight, scale = np.empty((3, centres.shape[1]))
    for case in range(out.shape[0]):
        for point in range(out.shape[1]):
            _of_forecast(centres, case, point, centre)
            _of_forecast(weights, case, point, weight)
            _of_forecast(scales, case, point, scale)
            out[case, point] = np.nan
            if _shares(centre, weight):
                _invert(centre, weight, scale, levels, normal, out[case, point])


@njit(cache=True, nogil=True)
def _invert(
    centre: Array, weight: Array, scale: Array, levels: Array, normal: Array, out: Array
) -> None:
    mean, variance, lowest, highest, narrowest = 0.0, 0.0, np.inf, -np.inf, np.inf
    present = np.flatnonzero(weight > 0)
    for k in present:
        mean, narrowest = mean + weight[k] * centre[k], min(narrowest, scale[k])
        lowest = min(lowest, centre[k] - _REACH * scale[k])
        highest = max(highest, centre[k] + _REACH * scale[k])
    for k in present:
        variance += weight[k] * ((centre[k] - mean) ** 2 + scale[k] ** 2)
    for n in range(len(levels)):
        low, high = lowest, highest
        x = min(max(mean + math.sqrt(variance) * normal[n], low), high)
        for _ in range(_MOST_STEPS):
            short, density = levels[n], 0.0
            for k in present:
                if scale[k] == 0:
                    short -= weight[k] * (centre[k] <= x)
                else:
                    z = (centre[k] - x) / (scale[k] * math.sqrt(2))
                    short -= weight[k] * math.erfc(z) / 2
                    density += weight[k] * math.exp(-z * z) / scale[k]
            low, high = (x, high) if short > 0 else (low, x)
            step = short * math.sqrt(2 * math.pi) / density if density > 0 else np.inf
            if abs(step) < _SETTLED * narrowest:
                x += step
                break
            x = x + step if low < x + step < high else (low + high) / 2
            if high - low <= _CLOSE * (highest - lowest) or not low < x < high:
                x = high
                break
        out[n] = x
