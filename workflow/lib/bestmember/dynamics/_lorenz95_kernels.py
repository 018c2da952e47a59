"""The compiled fourth-order Runge-Kutta loops of `lorenz95.py`.

Several independent trajectories are stepped at once, so that the compiler can use vector
instructions. Each is called a *lane*. In the flat work arrays, variable i of a lane is at
`i * lanes + lane`. The numbers of lanes are constants, so that the compiler can see that lanes do
not overlap. If the last batch has lanes to spare, they repeat its last trajectory.
"""

import numpy as np
from numba import njit

from bestmember.dynamics.system import States

_MODEL_LANES = 64
_RING_LANES = 8
_Constants = tuple[float, float, float, float]
_Ring = tuple[float, float, float, float, float, float, float, float]


@njit(cache=True, nogil=True)
def _load(starts: States, first: int, x: States, lanes: int) -> None:
    for lane in range(lanes):
        for i in range(starts.shape[1]):
            x[i * lanes + lane] = starts[min(first + lane, len(starts) - 1), i]


@njit(cache=True, nogil=True)
def _store(x: States, out: States, first: int, sample: int, lanes: int) -> None:
    for lane in range(min(lanes, len(out) - first)):
        for i in range(out.shape[2]):
            out[first + lane, sample, i] = x[i * lanes + lane]


@njit(cache=True, nogil=True)
def _ring_tendency(x: _Ring, damping: float, drive: float) -> _Ring:
    return (
        x[7] * (x[1] - x[6]) - damping * x[0] + drive,
        x[0] * (x[2] - x[7]) - damping * x[1] + drive,
        x[1] * (x[3] - x[0]) - damping * x[2] + drive,
        x[2] * (x[4] - x[1]) - damping * x[3] + drive,
        x[3] * (x[5] - x[2]) - damping * x[4] + drive,
        x[4] * (x[6] - x[3]) - damping * x[5] + drive,
        x[5] * (x[7] - x[4]) - damping * x[6] + drive,
        x[6] * (x[0] - x[5]) - damping * x[7] + drive,
    )


@njit(cache=True, nogil=True)
def _add_scaled(x: _Ring, h: float, k: _Ring) -> _Ring:
    return (
        x[0] + h * k[0], x[1] + h * k[1], x[2] + h * k[2], x[3] + h * k[3],
        x[4] + h * k[4], x[5] + h * k[5], x[6] + h * k[6], x[7] + h * k[7],
    )  # fmt: skip


@njit(cache=True, nogil=True)
def _model_step(x: States, damping: float, drive: float, h: float) -> None:
    """Advance every lane of the forecast model by one Runge-Kutta step of length `h`, in place.

    Tuples, unlike arrays, let all four stages stay in the processor's registers.
    """
    n = _MODEL_LANES
    for i in range(n):
        start = (
            x[i], x[n + i], x[2 * n + i], x[3 * n + i],
            x[4 * n + i], x[5 * n + i], x[6 * n + i], x[7 * n + i],
        )  # fmt: skip
        k1 = _ring_tendency(start, damping, drive)
        k2 = _ring_tendency(_add_scaled(start, h / 2, k1), damping, drive)
        k3 = _ring_tendency(_add_scaled(start, h / 2, k2), damping, drive)
        k4 = _ring_tendency(_add_scaled(start, h, k3), damping, drive)
        total = _add_scaled(_add_scaled(_add_scaled(k1, 2.0, k2), 2.0, k3), 1.0, k4)
        (
            x[i], x[n + i], x[2 * n + i], x[3 * n + i],
            x[4 * n + i], x[5 * n + i], x[6 * n + i], x[7 * n + i],
        ) = _add_scaled(start, h / 6, total)  # fmt: skip


@njit(cache=True, nogil=True)
def run_model(
    starts: States, out: States, damping: float, drive: float, h: float, steps: int
) -> None:
    """Integrate `Lorenz95Model` with 8 variables, writing the trajectories to `out`.

    `starts` has the shape `(row, 8)` and `out` the shape `(row, sample, 8)`. Samples lie `steps`
    steps of length `h` apart. `damping` is 1 - alpha, and `drive` is F + beta.
    """
    x = np.empty(8 * _MODEL_LANES)
    for first in range(0, len(starts), _MODEL_LANES):
        _load(starts, first, x, _MODEL_LANES)
        for sample in range(out.shape[1]):
            for _ in range(steps if sample else 0):
                _model_step(x, damping, drive, h)
            _store(x, out, first, sample, _MODEL_LANES)


@njit(cache=True, nogil=True)
def _rings_tendency(x: States, k: States, neighbours: np.ndarray, constants: _Constants) -> None:
    damping, drive, b, c = constants
    n, fast = _RING_LANES, neighbours.shape[1]
    slow = len(x) // n - fast
    each = fast // slow
    for i in range(slow):
        behind = _offset(i - 1 if i else slow - 1)
        two_behind = _offset(i - 2 if i > 1 else slow + i - 2)
        own, ahead = _offset(i), _offset(i + 1 if i + 1 < slow else 0)
        for lane in range(n):
            k[own + lane] = 0.0
        for j in range(i * each, (i + 1) * each):
            y, y_behind = _offset(slow + j), _offset(neighbours[0, j])
            y_ahead, y_two_ahead = _offset(neighbours[1, j]), _offset(neighbours[2, j])
            for lane in range(n):
                advection = c * b * x[y_ahead + lane] * (x[y_behind + lane] - x[y_two_ahead + lane])
                k[y + lane] = advection - c * x[y + lane] + c / b * x[own + lane]
            for lane in range(n):
                k[own + lane] += x[y + lane]
        for lane in range(n):
            advection = x[behind + lane] * (x[ahead + lane] - x[two_behind + lane])
            k[own + lane] = advection - damping * x[own + lane] + drive - c / b * k[own + lane]


@njit(cache=True, nogil=True)
def _offset(position: int) -> int:
    # The mask changes no value; it tells the compiler that no index is negative.
    return (position & 0xFFFFFFFF) * _RING_LANES


@njit(cache=True, nogil=True)
def run_rings(
    starts: States,
    out: States,
    neighbours: np.ndarray,
    constants: _Constants,
    h: float,
    steps: int,
) -> None:
    """Integrate a ring of any number of slow variables and their fast ones, writing to `out`.

    `starts` has the shape `(row, variable)` and `out` the shape `(row, sample, variable)`. Samples
    lie `steps` steps of length `h` apart. `neighbours`, of shape `(3, fast variable)`, gives the
    positions in a state of each fast variable's neighbours j - 1, j + 1 and j + 2. There may be no
    fast variables. `constants` holds the damping and the drive of the slow variables, b and c.
    """
    size = starts.shape[1] * _RING_LANES
    x, stage, k, total = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    for first in range(0, len(starts), _RING_LANES):
        _load(starts, first, x, _RING_LANES)
        for sample in range(out.shape[1]):
            for _ in range(steps if sample else 0):
                _rings_tendency(x, total, neighbours, constants)
                for i in range(size):
                    stage[i] = x[i] + h / 2 * total[i]
                for reach in (h / 2, h):
                    _rings_tendency(stage, k, neighbours, constants)
                    for i in range(size):
                        total[i] += 2 * k[i]
                        stage[i] = x[i] + reach * k[i]
                _rings_tendency(stage, k, neighbours, constants)
                for i in range(size):
                    x[i] += h / 6 * (total[i] + k[i])
            _store(x, out, first, sample, _RING_LANES)
