"""The compiled fourth-order Runge-Kutta integrator of the Lorenz-63 and Moore-Spiegel systems.

Each system's own module states its equations in NumPy, and the tests compare this code with those.
"""

import numpy as np
from numba import njit

from bestmember.dynamics.system import States, whole_steps
from bestmember.errors import InputError
from bestmember.util.threads import share_rows

LORENZ63, MOORE_SPIEGEL = 0, 1
# This many trajectories are stepped at once, so that the compiler can use vector instructions.
_LANES = 256

_Triple = tuple[float, float, float]


def integrate(
    flow: int, parameters: _Triple, states: States, step: float, interval: float, samples: int
) -> States:
    """Integrate one of the two three-variable systems.

    Parameters
    ----------
    flow
        Which system: `LORENZ63` or `MOORE_SPIEGEL`.
    parameters
        `(sigma, r, b)` for Lorenz-63, or `(R, T, unused)` for Moore-Spiegel.
    states
        The starting states, of shape `(..., 3)`.
    step
        The time step.
    interval, samples
        The time between samples, which must be a whole number of steps, and how many samples to
        take after the start.

    Returns
    -------
    Trajectories of shape `(..., samples + 1, 3)`, each beginning with its start.
    """
    states = np.asarray(states, dtype=float)
    if states.shape[-1:] != (3,):
        raise InputError(f"A state has 3 variables on the last axis, not shape {states.shape}.")
    starts = np.ascontiguousarray(states.reshape(-1, 3))
    paths = np.empty((len(starts), samples + 1, 3))
    steps = whole_steps(interval, step)
    a, b, c = map(float, parameters)

    def work(rows: slice) -> None:
        _integrate(flow, (a, b, c), starts[rows], float(step), steps, paths[rows])

    share_rows(work, len(starts), least=4 * _LANES)
    return paths.reshape(*states.shape[:-1], samples + 1, 3)


@njit(cache=True, nogil=True)
def _tendency(flow: int, parameters: _Triple, x: float, y: float, z: float) -> _Triple:
    if flow == LORENZ63:
        sigma, r, b = parameters
        return sigma * (y - x), x * (r - z) - y, x * y - b * z
    r, t, _ = parameters
    return y, z, -z - (t - r + r * x * x) * y - t * x


@njit(cache=True, nogil=True)
def _integrate(
    flow: int, parameters: _Triple, starts: States, h: float, steps: int, paths: States
) -> None:
    xs, ys, zs = np.empty(_LANES), np.empty(_LANES), np.empty(_LANES)
    for first in range(0, len(starts), _LANES):
        lanes = min(_LANES, len(starts) - first)
        for i in range(lanes):
            xs[i], ys[i], zs[i] = starts[first + i, 0], starts[first + i, 1], starts[first + i, 2]
        for sample in range(paths.shape[1]):
            for _ in range(steps if sample else 0):
                # States lie along the innermost loop, which the compiler vectorises.
                for i in range(lanes):
                    x, y, z = xs[i], ys[i], zs[i]
                    a = _tendency(flow, parameters, x, y, z)
                    g = h / 2
                    b = _tendency(flow, parameters, x + g * a[0], y + g * a[1], z + g * a[2])
                    c = _tendency(flow, parameters, x + g * b[0], y + g * b[1], z + g * b[2])
                    d = _tendency(flow, parameters, x + h * c[0], y + h * c[1], z + h * c[2])
                    xs[i] = x + h / 6 * (a[0] + 2 * b[0] + 2 * c[0] + d[0])
                    ys[i] = y + h / 6 * (a[1] + 2 * b[1] + 2 * c[1] + d[1])
                    zs[i] = z + h / 6 * (a[2] + 2 * b[2] + 2 * c[2] + d[2])
            for i in range(lanes):
                paths[first + i, sample, 0] = xs[i]
                paths[first + i, sample, 1] = ys[i]
                paths[first + i, sample, 2] = zs[i]
