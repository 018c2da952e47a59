"""States on the attractors of the two low-order systems, and their Lyapunov spectra."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.moore_spiegel import MooreSpiegel
from bestmember.dynamics.system import States, System
from bestmember.perturbations.vectors import lyapunov_exponents
from bestmember.util.seeds import stream

SYSTEMS: dict[str, System] = {"lorenz63": Lorenz63(), "moore-spiegel": MooreSpiegel()}
SYSTEM_TITLES = {"lorenz63": "Lorenz-63", "moore-spiegel": "Moore-Spiegel"}
INTERVAL = 0.05
"""The time between observations of either system."""

_SPIN_UP = 100.0
_QR_INTERVAL, _QR_TRANSIENT = 0.25, 80


def on_attractor(system: System, count: int, rng: np.random.Generator) -> States:
    """Independent draws from the natural measure."""
    return system.run(0.3 * rng.standard_normal((count, system.dimension)), _SPIN_UP, 1)[:, 1]


def spectra(seed: int, replicates: int, *, trajectories: int, duration: float) -> xr.Dataset:
    """Each system's Lyapunov exponents, averaged over a replicate's trajectories."""
    samples = _QR_TRANSIENT + max(1, round(duration / _QR_INTERVAL))
    exponents = []
    for name, system in SYSTEMS.items():
        streams = (stream(seed, "perturbations.spectra", name, each) for each in range(replicates))
        starts = np.stack([on_attractor(system, trajectories, rng) for rng in streams])
        paths = system.run(starts, _QR_INTERVAL, samples)
        found = lyapunov_exponents(system, paths, _QR_INTERVAL, transient=_QR_TRANSIENT)
        exponents.append(found.mean(axis=1))
    dims = ("system", "replicate", "rank")
    return xr.Dataset(
        {"exponent": variable(dims, exponents, "Lyapunov exponent, per time unit")},
        {
            "system": variable("system", list(SYSTEMS), "system"),
            "rank": variable("rank", [1, 2, 3], "rank"),
        },
    )
