"""The linear propagator M(x, t) of Smith and Gilmour's section 2.2, for any system.

A system need only run. Each short interval is differenced centrally, and longer spans are products
of those matrices, so that growth never carries a probe out of the linear range.
"""

import numpy as np

from bestmember.dynamics.system import States, System

# The cube root of the machine precision balances truncation against rounding.
_PROBE = np.finfo(float).eps ** (1 / 3)


def step_propagators(system: System, states: States, interval: float) -> States:
    """M(x, interval) at each state, `(..., dimension, dimension)`, acting on column vectors."""
    states = np.asarray(states, dtype=float)
    size = np.sqrt(np.mean(states**2, axis=-1))[..., None, None]
    probe = _PROBE * np.where(size > 0, size, 1.0)
    nudges = probe * np.eye(system.dimension)
    starts = np.stack([states[..., None, :] + nudges, states[..., None, :] - nudges])
    plus, minus = system.run(starts, interval, 1)[..., 1, :]
    return np.swapaxes(plus - minus, -1, -2) / (2 * probe)


def propagators(system: System, trajectory: States, interval: float) -> States:
    """M from the first state of `trajectory` to each, `(..., time, dimension, dimension)`.

    `trajectory` is `(..., time, dimension)`, one state an interval: a model run, or analyses.
    """
    steps = step_propagators(system, trajectory[..., :-1, :], interval)
    products = np.empty((*trajectory.shape, system.dimension))
    products[..., 0, :, :] = np.eye(system.dimension)
    for time in range(steps.shape[-3]):
        products[..., time + 1, :, :] = steps[..., time, :, :] @ products[..., time, :, :]
    return products
