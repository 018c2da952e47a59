"""A Monte Carlo test of eq. A5, which approximates the chance of finding the true best member."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dressing.identification import approximate_chance, simulated_chance
from bestmember.util.seeds import stream

_SIZES = (4, 32)
_RATIOS = (0.5, 1.0, 2.0)
_DIMENSIONS = (1, 2, 4, 8, 16, 32, 64)


def simulate_identification(*, trials: int, replicates: int, seed: int) -> xr.Dataset:
    """Estimate the chance that the nearest member is the true best member, in three ways.

    The result holds the share of simulated cases in which it is (`found`), and two formulas from
    the appendix of Roulston and Smith: the mean of eq. A2 over those cases (`eq_a2`), and the
    approximation of eq. A5 (`eq_a5`).

    The grid covers the ensemble size N, the ratio of the members' spread Ω to the residual error σ,
    and the number m of variables that are compared. Each point has `trials` cases a replicate.
    """
    simulated = np.array(
        [
            simulated_chance(size, m, ratio, trials, stream(seed, "appendix", r, size, ratio, m))
            for r in range(replicates)
            for size in _SIZES
            for ratio in _RATIOS
            for m in _DIMENSIONS
        ]
    ).reshape(replicates, len(_SIZES), len(_RATIOS), len(_DIMENSIONS), 2)
    size, ratio, m = np.ix_(_SIZES, _RATIOS, _DIMENSIONS)
    dims = ("replicate", "size", "ratio", "dimensions")
    return xr.Dataset(
        {
            "found": variable(dims, simulated[..., 0], "how often the nearest member is true"),
            "eq_a2": variable(dims, simulated[..., 1], "mean of eq. A2 for the true member"),
            "eq_a5": variable(dims[1:], approximate_chance(size, m, ratio), "eq. A5"),
        },
        {
            "replicate": variable("replicate", np.arange(replicates), "replicate"),
            "size": variable("size", _SIZES, "ensemble size N"),
            "ratio": variable("ratio", _RATIOS, "Omega / sigma"),
            "dimensions": variable("dimensions", _DIMENSIONS, "number of variables m"),
        },
        {"trials": trials},
    )
