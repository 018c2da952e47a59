"""What the methods that match a variance share (Fortin and Favre, sections 6 and 7.2)."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block
from bestmember.dressing.options import Options
from bestmember.util import averages

_LEADS_NAMED = 8


def bias_field(series: Block, options: Options) -> xr.Variable:
    """What to take off every member first. The paper's way of matching takes off nothing."""
    bias = averages.mean(averages.mean(series.forecast, 1) - series.observed, 0)
    bias = bias if options.match == "error" else np.zeros_like(bias)
    return variable("space", bias, "mean error that is removed", series.units)


def departures(series: Block, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """The members and the verification, less the origin about which variances are matched.

    That is each forecast's own mean, or for `total` the mean of all verifications. A case that
    lacks either side is NaN in both.
    """
    mean = averages.mean(series.forecast, 1)
    origin = mean if options.match == "error" else averages.mean(series.observed, 0)
    origin = np.where(np.isnan(mean + series.observed), np.nan, origin)
    return series.forecast - origin[:, None], series.observed - origin


def where_flagged(flags: xr.DataArray) -> str:
    """Words for the leads at which a flag is set in a model; empty if it is set nowhere."""
    if not flags.any():
        return ""
    if "lead" not in flags.dims:
        return f"in {int(flags.sum())} of {flags.size} series"
    by_lead = flags.transpose("lead", ...).to_numpy().reshape(flags.sizes["lead"], -1)
    leads = [f"{lead:g}" for lead in flags["lead"].to_numpy()[by_lead.any(1)]]
    more = f" and {len(leads) - _LEADS_NAMED} more" if len(leads) > _LEADS_NAMED else ""
    series = f" (in {by_lead.any(0).sum()} of {by_lead.shape[1]} series)" * (by_lead.shape[1] > 1)
    return f"at lead{'s' * (len(leads) > 1)} {', '.join(leads[:_LEADS_NAMED])}{more}{series}"
