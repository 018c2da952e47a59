"""States on the attractors of the two low-order systems, and their Lyapunov spectra."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.moore_spiegel import MooreSpiegel
from bestmember.dynamics.system import States, System
from bestmember.perturbations.propagator import step_propagators
from bestmember.perturbations.vectors import lyapunov_exponents
from bestmember.util.seeds import stream

SYSTEMS: dict[str, System] = {"lorenz63": Lorenz63(), "moore-spiegel": MooreSpiegel()}
INTERVAL = 0.05
"""The time between observations of either system."""

_SPIN_UP = 100.0
_QR_INTERVAL, _QR_TRANSIENT = 0.25, 80
# Twice the default length of a forecast, and nearly two e-folding times of Lorenz-63.
_SHRINKING_SPAN = 2.0


def draw_attractor_states(system: System, count: int, rng: np.random.Generator) -> States:
    """Draw `count` independent states on a system's attractor, `(count, dimension)`."""
    return system.run(0.3 * rng.standard_normal((count, system.dimension)), _SPIN_UP, 1)[:, 1]


def estimate_spectra(
    seed: int, replicates: int, *, trajectories: int, duration: float
) -> xr.Dataset:
    """Estimate the Lyapunov exponents of Lorenz-63 and the Moore-Spiegel system.

    Parameters
    ----------
    seed, replicates
        The root seed, and the number of independent repeats.
    trajectories, duration
        The number of trajectories in a replicate, and the length of each in time units.

    Returns
    -------
    xarray.Dataset
        `exponent`, `(system, replicate, rank)`, averaged over a replicate's trajectories, and
        `least_growth`, `(system, replicate)`: the least growth, in doublings, of a perturbation
        along the first Lyapunov vector over any span of `span` time units in those trajectories.
    """
    samples = _QR_TRANSIENT + max(1, round(duration / _QR_INTERVAL))
    exponents, least_growth = [], []
    for name, system in SYSTEMS.items():
        streams = (stream(seed, "perturbations.spectra", name, each) for each in range(replicates))
        starts = np.stack([draw_attractor_states(system, trajectories, rng) for rng in streams])
        paths = system.run(starts, _QR_INTERVAL, samples)
        found = lyapunov_exponents(system, paths, _QR_INTERVAL, transient=_QR_TRANSIENT)
        exponents.append(found.mean(axis=1))
        least_growth.append(_find_least_growth(system, paths).min(axis=1))
    dims = ("system", "replicate", "rank")
    return xr.Dataset(
        {
            "exponent": variable(dims, exponents, "Lyapunov exponent, per time unit"),
            "least_growth": variable(
                dims[:2], least_growth, "least growth in a span, in doublings"
            ),
            "span": variable((), _SHRINKING_SPAN, "length of that span"),
        },
        {
            "system": variable("system", list(SYSTEMS), "system"),
            "rank": variable("rank", [1, 2, 3], "rank"),
        },
    )


def _find_least_growth(system: System, trajectories: States) -> States:
    """Follow the first Lyapunov vector along `(..., time, dimension)`, and find its worst span.

    The result, `(...)`, is in doublings. It is NaN if the trajectories are shorter than one span.
    """
    vector = np.ones_like(trajectories[..., 0, :])
    doublings = []
    for states in np.moveaxis(trajectories[..., :-1, :], -2, 0):
        vector = (step_propagators(system, states, _QR_INTERVAL) @ vector[..., None])[..., 0]
        growth = np.linalg.norm(vector, axis=-1)
        vector /= growth[..., None]
        doublings.append(np.log2(growth))
    # The vector needs the transient to turn toward the Lyapunov direction.
    total = np.cumsum(doublings, axis=0)[_QR_TRANSIENT - 1 :]
    steps = round(_SHRINKING_SPAN / _QR_INTERVAL)
    return np.fmin.reduce(total[steps:] - total[:-steps], axis=0, initial=np.nan)
