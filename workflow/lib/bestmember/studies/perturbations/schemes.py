"""The Lorenz-95 dressing study with each way of perturbing, all dressed to one size."""

from collections.abc import Callable, Sequence
from typing import Any

import xarray as xr

from bestmember.chain.fitting import fit_quietly
from bestmember.chain.scoring import score
from bestmember.perturbations.ensembles import SCHEMES
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import block_length, blocks_of
from bestmember.verification.resampled import Resampler, ranged


def compare_schemes(
    archives: Callable[[str], Sequence[xr.Dataset]],
    sizes: Sequence[int],
    resampler: Resampler,
    *,
    search: dict[str, Any],
    **scoring: Any,
) -> xr.Dataset:
    """Each scheme's ignorance, and its paired gain over the unconstrained ensemble of its size.

    `archives` gives a scheme's training and validation archives.
    """
    found = {}
    for scheme in SCHEMES:
        training, validation = (archive.squeeze("replicate") for archive in archives(scheme))
        models = {size: fit_quietly(training, members=size, **search) for size in sizes}
        bits = {
            size: score(validation, model, scores=["ignorance"], **scoring)["ignorance"]
            for size, model in models.items()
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
        attrs={"hybrid_size": str(scoring["size"])},
    )
