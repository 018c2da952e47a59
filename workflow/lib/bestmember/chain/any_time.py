"""Compute the probability that an event occurs at any lead of a period, such as a frosty night."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.dress import draw_hybrids
from bestmember.chain.event_forecasts import LIMIT, block_probability, limit_input
from bestmember.chain.predict import Predictor
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError, warn
from bestmember.verification.events import event_limit

_TRAJECTORIES = 4096  # so that the standard error of a probability is under 0.008


def any_time_probability(
    predictor: Predictor, levels: xr.DataArray, hours: float, *, below: bool
) -> xr.DataArray:
    """Compute the probability of an event at one lead or more of the period up to each lead.

    The probability is the share of 4,096 hybrid trajectories in which the event occurs. It is held
    between the largest and the sum of the leads' exact probabilities, as any such union must be.

    Parameters
    ----------
    predictor
        The forecasts and their model.
    levels
        The thresholds, along the archive's dimensions or along `threshold`.
    hours
        The period's length, in the unit of the leads. The period of the lead L holds the leads
        after L − hours, up to and including L. If one of them has no forecast, nor has the period.
    below
        The event is a value strictly below the threshold, and not strictly above it.
    """
    if not hours > 0:
        raise InputError(f"The period of --any-time must be longer than 0, not {hours:g}.")
    archive = predictor.archive
    lead = archive["lead"].to_numpy()
    before = np.round(lead - lead[:, None], 6)
    covers = ((before >= 0) & (before < hours)).astype(np.float32)  # (lead, period)
    if predictor.method.independent_leads and (covers.sum(0) > 1).any():
        warn(
            f"{predictor.options.method} draws each lead by itself, so the probability at any time "
            "is too high if errors persist from lead to lead. emos-ecc and calibrated allow for it."
        )
    events = {str(dim): size for dim, size in levels.sizes.items() if dim not in archive.dims}

    def over_periods(values: np.ndarray) -> np.ndarray:
        """Add `(init, space, n)` up over the leads of each period."""
        by_lead = values.reshape(len(values), -1, len(lead), values.shape[-1])
        return (covers.T @ by_lead).reshape(values.shape)

    def work(block: Block, mixture: Mixture) -> Fields:
        exact = block_probability(block, mixture, np.array(below))
        limits = block.extra_inputs[LIMIT].reshape(-1, *block.observed.shape)
        shares = np.empty(exact.shape)
        for where, members in draw_hybrids(block, mixture, _TRAJECTORIES, seed=0):
            for event, limit in enumerate(limits):
                occurs = (members < limit[where][..., None]) == below
                shares[(*where, event)] = (over_periods(occurs) > 0).mean(-1)
        known = np.nan_to_num(exact)
        by_lead = known.reshape(len(known), -1, len(lead), known.shape[-1])
        least = np.stack([by_lead[:, :, period > 0].max(2) for period in covers.T], 2)
        shares = shares.clip(least.reshape(known.shape), over_periods(known))
        shares[over_periods(np.isnan(exact)) > 0] = np.nan
        values = shares.reshape(*block.observed.shape, *events.values())
        return {"probability": variable(("init", "space", *events), values, "probability")}

    extra_inputs = limit_input(event_limit(levels, below=below), archive, events)
    found = predictor.map(
        work, "Following trajectories", extra_inputs=extra_inputs, warn_of_blanks=True
    )
    return found["probability"].assign_attrs(period=hours)
