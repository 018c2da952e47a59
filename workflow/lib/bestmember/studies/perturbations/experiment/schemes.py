"""The Lorenz-95 dressing study, repeated with each scheme of initial perturbations."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score
from bestmember.perturbations.ensembles import SCHEMES
from bestmember.studies.lorenz95.experiment.forecasts import forecast_period
from bestmember.twin.truth import Period
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler, block_length, blocks_of, ranged


def compare_schemes(
    truth: xr.Dataset,
    refitted: xr.Dataset | None,
    resampler: Resampler,
    *,
    sizes: Sequence[int],
    subspace: Mapping[str, Any],
    search: Mapping[str, Any],
    size: Any,
    bin_width: float,
    seed: int,
    **forecasting: Any,
) -> xr.Dataset:
    """Dress and score Lorenz-95 ensembles of each scheme, in the study's first replicate.

    Parameters
    ----------
    truth, refitted
        The Lorenz-95 study's true trajectories, and its refitted closure if it uses one.
    resampler
        Draws the block bootstrap that gives the ranges.
    sizes
        The numbers of dynamical members to try.
    subspace
        The settings of the constrained schemes' subspaces.
    search
        The options of `fit` that say how best members are found.
    size, bin_width
        The size to which every ensemble is dressed, and the width of the score's bins.
    seed
        The root seed.
    **forecasting
        Passed to `forecast_period`.

    Returns
    -------
    xarray.Dataset
        The mean `ignorance` in bits, and the `gain` over the unconstrained ensemble of the same
        size, each with its 95% range along `bound`, by scheme, size and lead.
    """
    truth = truth.isel(replicate=[0])
    refitted = None if refitted is None else refitted.isel(replicate=[0])
    forecasting |= {"members": max(sizes), "seed": seed}
    scoring: dict[str, Any] = {"size": size, "bin_width": bin_width, "seed": seed}

    def archive(scheme: str, period: Period) -> xr.Dataset:
        constraint = {"scheme": scheme, **subspace}
        forecasts = forecast_period(truth, refitted, period, constraint=constraint, **forecasting)
        return forecasts.squeeze("replicate")

    found = {}
    for scheme in SCHEMES:
        training, validation = archive(scheme, "training"), archive(scheme, "validation")
        models = {n: fit_quietly(training, members=n, **search) for n in sizes}
        bits = {
            n: score(validation, model, scores=["ignorance"], **scoring)["ignorance"]
            for n, model in models.items()
        }
        found[scheme] = along("size", bits)
    scores = along("scheme", found).transpose("init", ...)
    blocks = blocks_of(scores["init"].to_numpy(), block_length(scores.to_numpy()))
    means = resampler.means(scores, blocks)
    gain = means.sel(scheme=SCHEMES[0], drop=True) - means
    return xr.Dataset(
        {
            "ignorance": ranged(means).assign_attrs(long_name="mean ignorance", units="bit"),
            "gain": ranged(gain).assign_attrs(long_name="gain over unconstrained", units="bit"),
        },
        attrs={"hybrid_size": str(size)},
    )
