"""Dress and weigh each order statistic differently, lead by lead (Fortin and Favre, section 7)."""

from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing import ranks
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import ErrorPools, Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.variance_matching import bias_field, departures
from bestmember.util import averages


def fit(block: Block, options: Options) -> Fields:
    """Store the best member's error and rank at each point, and a weight for each rank.

    The members are sorted at each point, and the best is the one nearest the observation. By
    default the weights are tuned so that the dressed ensemble has the observed variance.
    """
    bias = bias_field(block, options)
    ordered = np.sort(block.forecast - bias.data, axis=1)
    members, observed = departures(replace(block, forecast=ordered), options)
    size, present = members.shape[1], (~np.isnan(members)).sum(1)
    position, error = _nearest(members, observed, present)
    best = np.where(present > 0, ranks.rescale_rank(position, present, size), ranks.NO_RANK)
    counts = np.stack([(best == rank).sum(0) for rank in range(size)])
    reach = ranks.borrowing_reach(counts)

    variances = np.empty(counts.shape)
    for rank, lends in enumerate(ranks.select_pool_cases(best, reach)):
        errors = np.where(lends, error, np.nan)
        centre = _at(members, (2 * rank + 1) * present // (2 * size))
        variances[rank] = ranks.dressed_variance(centre, errors)
    target = averages.mean(observed**2, 0)
    return {
        "mean_error": bias,
        "error": variable(("case", "space"), error, "verification minus best member", block.units),
        "best_rank": variable(("case", "space"), best.astype(np.int32), "its rank; -1 if none"),
        "reach": variable(("rank", "space"), reach, "ranks on each side that lend their errors"),
        **ranks.weight_fields(variances, target, counts, ranks.beta_weights, options),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Sort the members at each point, and give each rank its own past errors and its weight."""
    centres = np.sort(block.forecast - fitted["mean_error"], axis=1)
    present = (~np.isnan(centres)).sum(1, keepdims=True)
    if (present == present.flat[0]).all():
        present = present[:1, :, :1]
    rank = ranks.rescale_rank(np.arange(centres.shape[1])[:, None], present, len(fitted["weight"]))
    # The least weight keeps a forecast whose weighted ranks are all among its missing members.
    weights = np.maximum(fitted["weight"][rank, np.arange(centres.shape[2])], 1e-300)
    return Resampled(centres=centres, weights=weights, pool=rank, errors=_pools(fitted))


def _nearest(
    ordered: np.ndarray, observed: np.ndarray, present: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Find the nearest member's position and error. Ties go toward the observation's side."""
    above = (ordered < observed[:, None]).sum(1)
    sides = np.maximum(above - 1, 0), np.minimum(above, np.maximum(present - 1, 0))
    under, over = (observed - _at(ordered, side) for side in sides)
    lower = np.abs(under) < np.abs(over)
    return np.where(lower, *sides), np.where(lower, under, over)


def _at(ordered: np.ndarray, position: np.ndarray) -> np.ndarray:
    return np.take_along_axis(ordered, position[:, None], 1)[:, 0]


def _pools(fitted: Fitted) -> ErrorPools:
    error, lenders = (
        fitted["error"].T,
        list(ranks.select_pool_cases(fitted["best_rank"], fitted["reach"])),
    )
    longest = max(1, *(lends.sum(0).max() for lends in lenders))
    pools = np.full((len(lenders), len(error), longest), np.nan)
    for pool, lends in zip(pools, lenders, strict=True):
        pool[np.arange(longest) < lends.sum(0)[:, None]] = error[lends.T]
    return ErrorPools(pools)


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["match", "rank_weights"],
    fit_warnings=ranks.rank_warnings,
    independent_leads=True,
)
