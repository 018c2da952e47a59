"""The Lorenz-95 dressing study with each way of perturbing, all dressed to one size."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score
from bestmember.perturbations.ensembles import SCHEMES
from bestmember.studies.lorenz95.experiment.forecasts import period_archive
from bestmember.studies.lorenz95.experiment.truth import Period
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import block_length, blocks_of
from bestmember.verification.resampled import Resampler, ranged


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
    """Each scheme's ignorance, and its paired gain over the unconstrained ensemble of its size.

    Only the first replicate is repeated. The other keywords go to `period_archive`.
    """
    truth = truth.isel(replicate=[0])
    refitted = None if refitted is None else refitted.isel(replicate=[0])
    forecasting |= {"members": max(sizes), "seed": seed}
    scoring: dict[str, Any] = {"size": size, "bin_width": bin_width, "seed": seed}

    def archive(scheme: str, period: Period) -> xr.Dataset:
        constraint = {"scheme": scheme, **subspace}
        forecasts = period_archive(truth, refitted, period, constraint=constraint, **forecasting)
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
