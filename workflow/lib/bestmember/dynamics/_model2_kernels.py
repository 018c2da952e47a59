"""The compiled fourth-order Runge-Kutta loops of `model2.py`.

They have a module of their own, so that numba is imported only when a trajectory is computed.
"""

import numpy as np
from numba import njit

from bestmember.dynamics.system import States

# The kernel steps this many trajectories, or *lanes*, at once. In its flat arrays, point n of a
# lane is at `n * LANES + lane`. A shift along the ring is then a slice, and the lanes' running sums
# do not wait for each other.
LANES = 8


@njit(cache=True, nogil=True)
def integrate(paths: States, k: int, forcing: States, step: float, steps: int) -> None:
    """Integrate Model II in place, filling `paths[:, 1:]` from the starts in `paths[:, 0]`.

    `paths` has the shape `(row, sample, point)`, and its samples lie `steps` steps of length `step`
    apart. `k` is the width K of the running mean. `forcing` holds each point's F, repeated for each
    lane.
    """
    rows, times, points = paths.shape
    size, shift = points * LANES, k * LANES
    state, total = np.empty(size), np.empty(size)
    # The Runge-Kutta trial state, with 3K points of the ring repeated before it and 2K after.
    padded = np.empty(size + 5 * shift)
    trial = padded[3 * shift : 3 * shift + size]
    w = np.empty(size + 2 * shift)  # from point -2K
    product = np.empty(size + 2 * (k // 2) * LANES)  # from point -(K // 2)
    flux = np.empty(size)
    margin = (k // 2) * LANES

    for first in range(0, rows, LANES):
        used = min(LANES, rows - first)
        for lane in range(LANES):
            start = paths[first + min(lane, used - 1), 0]
            for n in range(points):
                state[n * LANES + lane] = start[n]
        _copy(state, trial)
        for time in range(1, times):
            for stage in range(4 * steps):
                _copy(padded[size:], padded[: 3 * shift])
                _copy(trial, padded[3 * shift + size :])
                _running_mean(padded[shift - margin :], k, w)
                _multiply(w[shift - margin :], padded[4 * shift - margin :], product)
                _running_mean(product, k, flux)
                _advance(stage % 4, w, w[shift:], flux, forcing, step, trial, total, state)
            for lane in range(used):
                sample = paths[first + lane, time]
                for n in range(points):
                    sample[n] = state[n * LANES + lane]


@njit(cache=True, nogil=True)
def _copy(source: States, out: States) -> None:
    # numba's slice assignment checks for overlap and broadcasting on every call.
    for i in range(out.size):
        out[i] = source[i]


@njit(cache=True, nogil=True)
def _multiply(left: States, right: States, out: States) -> None:
    for i in range(out.size):
        out[i] = left[i] * right[i]


@njit(cache=True, nogil=True)
def _running_mean(field: States, k: int, out: States) -> None:
    """Write the mean of `field` over K neighbouring points to `out`, at a cost independent of K.

    `field` begins K // 2 points before `out`. The result is the average of two means of K points,
    which lie one point apart if K is even, and coincide if K is odd.
    """
    apart, width, weight = (1 - k % 2) * LANES, k * LANES, 0.5 / k
    for lane in range(LANES):
        out[lane] = 0.0
    for point in range(k):
        one, other = field[point * LANES :], field[point * LANES + apart :]
        for lane in range(LANES):
            out[lane] += weight * (one[lane] + other[lane])
    enters, enters_too, leaves_too = field[width:], field[width + apart :], field[apart:]
    for i in range(out.size - LANES):
        change = (enters[i] + enters_too[i]) - (field[i] + leaves_too[i])
        out[i + LANES] = out[i] + weight * change


@njit(cache=True, nogil=True)
def _advance(
    stage: int,
    w_far: States,
    w_near: States,
    flux: States,
    forcing: States,
    step: float,
    trial: States,
    total: States,
    state: States,
) -> None:
    """Carry out Runge-Kutta stage 0, 1, 2 or 3 in place.

    The tendency at the state `trial` is added to the weighted sum `total`, and `trial` moves to
    where the next stage needs it. The last stage also updates `state`. `w_far` and `w_near` are W
    at n - 2K and n - K, and `flux` is the running mean in Model II's equation.
    """
    reach = step if stage == 2 else step / 2
    for i in range(state.size):
        slope = flux[i] - w_far[i] * w_near[i] - trial[i] + forcing[i]
        if stage == 3:
            state[i] += step / 6 * (total[i] + slope)
            trial[i] = state[i]
        else:
            total[i] = slope if stage == 0 else total[i] + 2 * slope
            trial[i] = state[i] + reach * slope
