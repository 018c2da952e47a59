"""Where on a grid the raw forecasts are biased, and where dressing helps."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from bestmember.archive import periods
from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.contest import ignore_input_warnings
from bestmember.chain.dress import crps_field
from bestmember.chain.predict import Predictor
from bestmember.chain.recent_errors import select_period
from bestmember.dressing.mixtures import Mixture
from bestmember.util import averages
from bestmember.util.missing import mask_missing
from bestmember.verification.scores import crps


def measure_grid_skill(
    archive: xr.Dataset, models: Mapping[str, xr.Dataset], split: object
) -> xr.Dataset:
    """Measure the raw ensemble's bias and each model's skill, at each point and lead of a grid.

    Only the forecasts from the date `split` onward are scored. `bias` is the ensemble mean less the
    verification. `skill` is the percentage of the raw ensemble's CRPS that a model removes, and has
    a dimension `system` for the keys of `models`.
    """
    start, found = periods.split(archive, split)[1]["init"].to_numpy().min(), []
    for model in models.values():
        with ignore_input_warnings():
            test, updated = select_period(archive, model, start, None)
            found.append(Predictor(test, updated).map(_compare_with_raw, "Mapping"))
    skill = xr.concat([one["skill"] for one in found], "system")
    return found[0].assign(skill=skill).assign_coords(system=list(models))


def _compare_with_raw(block: Block, mixture: Mixture) -> Fields:
    dressed = crps_field(block, mixture, "exact", seed=0).data
    raw = crps(block.forecast.transpose(0, 2, 1), block.observed)
    raw = averages.mean(mask_missing(raw, dressed), 0)
    skill = 100 * (1 - averages.mean(dressed, 0) / np.where(raw > 0, raw, np.nan))
    bias = averages.mean(averages.mean(block.forecast, 1) - block.observed, 0)
    return {
        "bias": variable("space", bias, "ensemble mean minus verification", block.units),
        "skill": variable("space", skill, "share of the raw CRPS that is gained", "percent"),
    }
