"""Rössler's system, forecast by a model with a slightly wrong parameter c.

    dx/dt = -y - z,    dy/dt = x + a y,    dz/dt = b + z (x - c)

Run it with `./run systems --configfile examples/rossler.yaml`.
"""

import numpy as np

from bestmember.extend import ODE


def truth(c: float = 5.7, a: float = 0.2, b: float = 0.2) -> ODE:
    """Return the system that plays reality, by default with Rössler's chaotic parameters."""

    def tendency(state: np.ndarray) -> np.ndarray:
        x, y, z = state[..., 0], state[..., 1], state[..., 2]
        return np.stack([-y - z, x + a * y, b + z * (x - c)], axis=-1)

    return ODE(tendency, dimension=3, step=0.01)


def model(c: float = 5.9) -> ODE:
    """Return the system that makes the forecasts."""
    return truth(c)
