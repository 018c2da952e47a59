"""The linear propagator M(x, t), the matrix that carries small perturbations of x forward by t.

See Smith and Gilmour's section 2.2. No tangent-linear model is needed: M over a short interval is
found by central differences, and over a longer time as a product of those matrices, so that growth
never carries a probe out of the linear range.
"""

import numpy as np

from bestmember.dynamics.system import States, System

# The cube root of the machine precision balances truncation against rounding.
_PROBE = np.finfo(float).eps ** (1 / 3)


def step_propagators(system: System, states: States, interval: float) -> States:
    """Compute the linear propagator over one short interval at each state.

    Column j of the matrix is (F(x + h eⱼ) - F(x - h eⱼ)) / 2h, where F is the forecast over the
    interval, eⱼ is the jth unit vector and h is about 6e-6 of the state's root mean square.

    Parameters
    ----------
    system
        The dynamical system.
    states
        The states x, `(..., dimension)`.
    interval
        The time that the propagator spans.

    Returns
    -------
    ndarray
        The matrices, `(..., dimension, dimension)`, which act on column vectors.
    """
    states = np.asarray(states, dtype=float)
    size = np.sqrt(np.mean(states**2, axis=-1))[..., None, None]
    probe = _PROBE * np.where(size > 0, size, 1.0)
    nudges = probe * np.eye(system.dimension)
    starts = np.stack([states[..., None, :] + nudges, states[..., None, :] - nudges])
    plus, minus = system.run(starts, interval, 1)[..., 1, :]
    return np.swapaxes(plus - minus, -1, -2) / (2 * probe)


def propagators(system: System, trajectory: States, interval: float) -> States:
    """Compute the linear propagator from the first state of a trajectory to each later one.

    Parameters
    ----------
    system
        The dynamical system.
    trajectory
        The states along which to linearise, `(..., time, dimension)`: a forecast, or analyses.
    interval
        The time between those states.

    Returns
    -------
    ndarray
        The matrices, `(..., time, dimension, dimension)`, which act on column vectors. The first
        is the identity.
    """
    steps = step_propagators(system, trajectory[..., :-1, :], interval)
    products = np.empty((*trajectory.shape, system.dimension))
    products[..., 0, :, :] = np.eye(system.dimension)
    for time in range(steps.shape[-3]):
        products[..., time + 1, :, :] = steps[..., time, :, :] @ products[..., time, :, :]
    return products
