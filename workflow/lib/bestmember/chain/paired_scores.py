"""Several models on the same forecasts: their mean scores, paired gains and coverage."""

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
    """Each case's CRPS, and its probability of a value `below` and `through` the verification."""
    observed, dims = block.observed, ("init", "space")
    limits = np.stack([just_below(observed), just_above(observed)], -1)
    below, through = np.moveaxis(mask_missing(mixture.below(limits), observed[..., None]), -1, 0)
    return {
        "crps": crps_field(block, mixture, "exact", seed=0),
        "below": xr.Variable(dims, below),
        "through": xr.Variable(dims, through),
    }


def common_cases(systems: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """The cases that every system forecast, along `system`."""
    cases = xr.concat(list(systems.values()), "system", combine_attrs="drop_conflicts")
    cases = cases.assign_coords(system=list(systems))
    return cases.where(cases.notnull().all("system"))


def compare(
    cases: xr.Dataset, scores: Sequence[str], *, block: float, resamples: int, seed: int
) -> xr.Dataset:
    """The `mean` scores, the `gain_over` each yardstick and the share `covered`, with ranges."""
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
    variable = {
        "mean": (means, "mean score, in its units", "1"),
        "gain_over": (gains, "gain over the reference", "percent"),
        "covered": (covered, "share of cases in the central 80% interval", "1"),
    }
    return xr.Dataset(
        {
            name: ranged(values).drop_attrs().assign_attrs(long_name=text, units=units)
            for name, (values, text, units) in variable.items()
        },
        attrs={"cases": int(scored.sum()), "blocks": len(np.unique(blocks[starts]))},
    )
