"""Fits of the closure to short samples of the truth, to set the paper's printed fit among.

The paper gives neither the size of its sample, nor whether the fast variables form one ring of 32
or eight rings of 4.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.chain.rows import Row, rows_of
from bestmember.dynamics.lorenz95 import Lorenz95, fit_closure
from bestmember.studies.lorenz95.experiment.truth import check_truth
from bestmember.util.seeds import stream

RINGS = {"one": "One ring of fast variables", "separate": "A ring for each X"}
_POINTS = (100, 200, 500)
_TRAJECTORIES = 16


def fit_short_samples(
    *,
    samples: int,
    alpha: float,
    beta: float,
    interval: float,
    spin_up: float,
    seed: int,
    **system: Any,
) -> xr.Dataset:
    """Fit the closure to many short samples, and find how unusual the printed fit is among them.

    A sample is 100, 200 or 500 consecutive states of one slow variable, `interval` apart. There are
    `samples` of each length, for each kind of ring. `alpha` and `beta` are the printed slope and
    intercept, and the other keywords go to `Lorenz95`.

    Returns
    -------
    xr.Dataset
        The fitted `alpha` and `beta` on `(fast_rings, points, sample)`, and `chance`, the share of
        the fits that lie at least as far from their mean as the printed one does.
    """
    slow = Lorenz95(**system).slow_variables
    stretches, longest = math.ceil(samples / (_TRAJECTORIES * slow)), _POINTS[-1]
    fits = np.empty((len(RINGS), len(_POINTS), samples, 2))
    for of_ring, rings in zip(fits, RINGS, strict=True):
        truth = Lorenz95(fast_rings=rings, **system)  # type: ignore[arg-type]
        starts = stream(seed, "short samples", rings).normal(
            0, 0.1, (_TRAJECTORIES, truth.dimension)
        )
        run = check_truth(truth).run
        states = run(run(starts, spin_up, 1)[:, 1], interval, stretches * longest - 1)
        x, coupling = (
            values.swapaxes(1, 2).reshape(-1, longest)[:samples]
            for values in (states[..., :slow], truth.coupling(states))
        )
        for of_size, n in zip(of_ring, _POINTS, strict=True):
            of_size[:] = [
                fit_closure(*pair) for pair in zip(x[:, :n], coupling[:, :n], strict=True)
            ]
    chances = [[share_as_far(cloud, (alpha, beta)) for cloud in of_ring] for of_ring in fits]
    dims = ("fast_rings", "points", "sample")
    return xr.Dataset(
        {
            "alpha": variable(dims, fits[..., 0], "slope of the closure"),
            "beta": variable(dims, fits[..., 1], "intercept of the closure"),
            "chance": variable(dims[:2], chances, "share of fits as far off as the printed one"),
        },
        {
            "fast_rings": variable("fast_rings", list(RINGS), "boundary of the fast variables"),
            "points": variable("points", _POINTS, "points in a sample"),
        },
        {"printed_alpha": alpha, "printed_beta": beta},
    )


def share_as_far(cloud: np.ndarray, point: tuple[float, float]) -> float:
    """Return the share of `cloud(n, 2)` at least as far from its mean as `point` (Mahalanobis)."""
    offsets = np.vstack([point, cloud]) - cloud.mean(0)
    distances = np.einsum("si,ij,sj->s", offsets, np.linalg.inv(np.cov(cloud.T)), offsets)
    return float(np.mean(distances[1:] >= distances[0]))


def tabulate_chances(closures: xr.Dataset) -> Iterator[Row]:
    """Yield the median fit and the printed fit's `chance`, for each ring and length of sample."""
    medians = closures[["alpha", "beta"]].median("sample")
    table = medians.rename(alpha="median_alpha", beta="median_beta").assign(closures[["chance"]])
    return ({**row, "samples": closures.sizes["sample"]} for row in rows_of(table))
