"""The closure fitted to short samples. The paper says neither its sample's size nor its ring."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.chain.rows import Row, rows_of
from bestmember.dynamics.lorenz95 import SLOW, Lorenz95, fit_closure
from bestmember.studies.lorenz95.experiment.truth import require_finite
from bestmember.util.seeds import stream

RINGS = {"one": "One ring of 32", "separate": "Rings of 4"}
_POINTS = (100, 200, 500)
_RUNS = 16


def short_sample_closures(
    *,
    samples: int,
    alpha: float,
    beta: float,
    interval: float,
    spin_up: float,
    seed: int,
    **system: Any,
) -> xr.Dataset:
    """Fits to consecutive points of one X, and how often one is as far off as `alpha` and `beta`.

    The other keywords go to `Lorenz95`.
    """
    stretches, longest = -(-samples // (_RUNS * SLOW)), _POINTS[-1]
    fits = np.empty((len(RINGS), len(_POINTS), samples, 2))
    for of_ring, rings in zip(fits, RINGS, strict=True):
        truth = Lorenz95(fast_rings=rings, **system)  # type: ignore[arg-type]
        starts = stream(seed, "short samples", rings).normal(0, 0.1, (_RUNS, truth.dimension))
        states = truth.run(truth.run(starts, spin_up, 1)[:, 1], interval, stretches * longest - 1)
        require_finite(states, "truth_step")
        x, coupling = (
            values.swapaxes(1, 2).reshape(-1, longest)[:samples]
            for values in (states[..., :SLOW], truth.coupling(states))
        )
        for of_size, n in zip(of_ring, _POINTS, strict=True):
            of_size[:] = [
                fit_closure(*pair) for pair in zip(x[:, :n], coupling[:, :n], strict=True)
            ]
    chances = [[chance_as_far(cloud, (alpha, beta)) for cloud in of_ring] for of_ring in fits]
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


def chance_as_far(cloud: np.ndarray, point: tuple[float, float]) -> float:
    """The share of the `cloud` at least as far out as `point`, by Mahalanobis distance."""
    offsets = np.vstack([point, cloud]) - cloud.mean(0)
    distances = np.einsum("si,ij,sj->s", offsets, np.linalg.inv(np.cov(cloud.T)), offsets)
    return float(np.mean(distances[1:] >= distances[0]))


def chance_rows(closures: xr.Dataset) -> Iterator[Row]:
    """One row for each kind of ring and size of sample."""
    medians = closures[["alpha", "beta"]].median("sample")
    table = medians.rename(alpha="median_alpha", beta="median_beta").assign(closures[["chance"]])
    return ({**row, "samples": closures.sizes["sample"]} for row in rows_of(table))
