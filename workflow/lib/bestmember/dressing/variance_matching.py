"""Helpers of the methods that match an ensemble's variance to that of the observations.

Those are `wang-bishop` and both forms of `fortin-favre` (Fortin and Favre, sections 6 and 7.2).
"""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block
from bestmember.dressing.options import Options
from bestmember.util import averages
from bestmember.util.text import format_list

_LEADS_NAMED = 8


def bias_field(block: Block, options: Options) -> xr.Variable:
    """Compute the mean error of the ensemble mean, which is subtracted before variances match.

    The result is along `space`. It is 0 for `match="total"`, since the papers subtract nothing.
    """
    bias = averages.mean(averages.mean(block.forecast, 1) - block.observed, 0)
    bias = bias if options.match == "error" else np.zeros_like(bias)
    return variable("space", bias, "mean error that is removed", block.units)


def departures(block: Block, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """Return a block's members and observations, less the origin about which variances match.

    The origin is each forecast's ensemble mean, or for `match="total"` the mean of all
    observations. The results are `(init, member, space)` and `(init, space)`. A case that lacks
    either side is NaN in both.
    """
    mean = averages.mean(block.forecast, 1)
    origin = mean if options.match == "error" else averages.mean(block.observed, 0)
    origin = np.where(np.isnan(mean + block.observed), np.nan, origin)
    return block.forecast - origin[:, None], block.observed - origin


def describe_flagged(flags: xr.DataArray) -> str:
    """Say where a model's variable `flags` is set, as in "at leads 24, 48"; "" if nowhere."""
    if not flags.any():
        return ""
    if "lead" not in flags.dims:
        return f"in {int(flags.sum())} of {flags.size} series"
    by_lead = flags.transpose("lead", ...).to_numpy().reshape(flags.sizes["lead"], -1)
    leads = [f"{lead:g}" for lead in flags["lead"].to_numpy()[by_lead.any(1)]]
    where = f"at {'leads' if len(leads) > 1 else 'lead'} {format_list(leads, _LEADS_NAMED)}"
    if by_lead.shape[1] == 1:
        return where
    return f"{where} (in {by_lead.any(0).sum()} of {by_lead.shape[1]} series)"
