"""Compare several models on the same forecasts, by mean scores, paired gains and coverage."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from bestmember.blocks.block import Block, Fields
from bestmember.chain.dress import crps_field
from bestmember.dressing.mixtures import Mixture
from bestmember.util.missing import mask_missing
from bestmember.verification.alignment import along, ratio
from bestmember.verification.bins import just_above, just_below
from bestmember.verification.bootstrap import blocks_of
from bestmember.verification.calibration import share_covered
from bestmember.verification.resampled import Resampler, ranged

_REFERENCES = ("raw", "climatology", "emos", "emos-ecc")


def crps_and_pit(block: Block, mixture: Mixture) -> Fields:
    """Compute the exact CRPS and the probability integral transform (PIT) of a block.

    Parameters
    ----------
    block, mixture
        The block, which holds the observations, and its forecast distributions.

    Returns
    -------
    Three variables `(init, space)`: `crps`, the probability `below` the observation, and the
    probability `through` it. The last two differ if the forecast has mass on the very value that
    was observed, as on no rain.
    """
    dims, (below, through) = ("init", "space"), pit_range(block, mixture)
    return {
        "crps": crps_field(block, mixture, "exact", seed=0),
        "below": xr.Variable(dims, below),
        "through": xr.Variable(dims, through),
    }


def pit_range(block: Block, mixture: Mixture) -> np.ndarray:
    """Compute P(X < y) and P(X ≤ y) for a block's observations y, as `(2, init, space)`."""
    observed = block.observed
    limits = np.stack([just_below(observed), just_above(observed)], -1)
    return np.moveaxis(mask_missing(mixture.below(limits), observed[..., None]), -1, 0)


def common_cases(systems: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack several forecast systems' scores along `system`, with NaN where any is missing.

    Parameters
    ----------
    systems
        Each system's scores for the same forecasts, by its name.
    """
    cases = xr.concat(list(systems.values()), "system", combine_attrs="drop_conflicts")
    cases = cases.assign_coords(system=list(systems))
    return cases.where(cases.notnull().all("system"))


def compare(
    cases: xr.Dataset, scores: Sequence[str], *, block: float, resamples: int, seed: int
) -> xr.Dataset:
    """Average several forecast systems' scores, and compute their gains over simple yardsticks.

    Parameters
    ----------
    cases
        The result of `common_cases`, which holds the variables of `crps_and_pit`.
    scores
        The variables of `cases` to average.
    block, resamples, seed
        The bootstrap's blocks in days, the number of its resamples, and their seed.

    Returns
    -------
    The `mean` scores; the `gain_over` each `reference` system, in percent; and the share of the
    observations `covered` by the central 80% interval. Along `bound`, each has its value and the
    ends of its 95% range. The references are any of raw, climatology, emos and emos-ecc.
    """
    blocks, resampler = blocks_of(cases["init"].to_numpy(), block), Resampler(resamples, seed)

    def mean(values: xr.DataArray) -> xr.DataArray:
        others = [dim for dim in values.dims if dim not in ("system", "init")]
        total, count = values.sum(others, min_count=1), values.count(others)
        return ratio(*(resampler.means(sums, blocks) for sums in (total, count.where(count > 0))))

    means = along("score", {name: mean(cases[name]) for name in scores})
    references = [name for name in _REFERENCES if name in cases["system"]]
    gains = 100 * (1 - ratio(means, means.sel(system=references).rename(system="reference")))
    covered = mean(xr.apply_ufunc(share_covered, cases["below"], cases["through"]))
    scored = cases["crps"].isel(system=0).notnull()
    starts = scored.any([dim for dim in scored.dims if dim != "init"]).to_numpy()
    results = {
        "mean": (means, "mean score, in its units", "1"),
        "gain_over": (gains, "gain over the reference", "percent"),
        "covered": (covered, "share of cases in the central 80% interval", "1"),
    }
    return xr.Dataset(
        {
            name: ranged(values).drop_attrs().assign_attrs(long_name=text, units=units)
            for name, (values, text, units) in results.items()
        },
        attrs={"cases": int(scored.sum()), "blocks": len(np.unique(blocks[starts]))},
    )
