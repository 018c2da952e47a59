"""Rank whole trajectories by their distance from the ensemble mean (Fortin and Favre, section 9).

Distance is Roulston and Smith's eq. 1. One set of weights serves every lead, so that each hybrid
member stays one member plus one error trajectory.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing import ranks
from bestmember.dressing.error_archive import build_pools
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import NO_MEMBER, best_members, member_errors, term_weights
from bestmember.dressing.variance_matching import bias_field, departures
from bestmember.util import averages


def fit(block: Block, options: Options) -> Fields:
    """Store each best member's errors and rank by distance from the mean, and the rank weights."""
    bias = bias_field(block, options)
    block = replace(block, forecast=block.forecast - bias.data)
    norm, size = term_weights(block, options), block.forecast.shape[1]
    rank, chosen = _ranks(block, norm, size), best_members(block, options)
    best = np.take_along_axis(rank, chosen[:, None], 1)[:, 0]
    best[chosen == NO_MEMBER] = ranks.NO_RANK
    counts = np.stack([(best == k).sum(0) for k in range(size)])
    reach, error = ranks.borrowing_reach(counts), member_errors(block, chosen)

    members, observed = departures(block, options)
    # No two members that are present share a rank. Those that are absent go to a spare one.
    slots = np.where(np.isnan(members), size, block.repeat_over_leads(rank))
    by_rank = np.full((len(members), size + 1, len(norm)), np.nan)
    np.put_along_axis(by_rank, slots, members, 1)
    variances = np.array(
        [
            ranks.dressed_variance(by_rank[:, k], errors)
            for k, errors in enumerate(_errors_by_rank(error, best, reach, block))
        ]
    )
    # Each lead counts by its variance relative to the one it should have.
    target = averages.mean(observed**2, 0)
    relative = averages.mean(
        block.split_stations(variances / np.where(target > 0, target, np.nan)), -1
    )
    fields = ranks.weight_fields(
        relative, np.ones(1), counts, ranks.folded_beta_weights, options, along="series"
    )
    return {
        "mean_error": bias,
        "norm": variable("space", norm, "one over Omega where best members are found, else 0"),
        "error": variable(("case", "space"), error, "verification minus best member", block.units),
        "best_rank": variable(("case", "series"), best.astype(np.int32), "its rank; -1 if none"),
        "reach": variable(("rank", "series"), reach, "ranks on each side that lend their errors"),
        **fields,
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Resampled:
    """Rank the members by distance from their mean, and give each rank its errors and weight."""
    block = replace(block, forecast=block.forecast - fitted["mean_error"])
    rank = _ranks(block, fitted["norm"], len(fitted["weight"]))
    weights = np.maximum(fitted["weight"][rank, np.arange(block.count)], 1e-300)
    errors = _errors_by_rank(fitted["error"], fitted["best_rank"], fitted["reach"], block)
    return Resampled(
        centres=block.forecast,
        weights=block.repeat_over_leads(weights),
        pool=block.repeat_over_leads(rank),
        errors=build_pools(errors, block.count),
    )


def _ranks(block: Block, norm: np.ndarray, size: int) -> np.ndarray:
    """Rank the members `(init, member, series)` among `size`, from 0 for the nearest the mean."""
    terms = ((block.forecast - averages.mean(block.forecast, 1)[:, None]) * norm) ** 2
    distance = averages.mean(block.split_stations(terms), -1)
    position = distance.argsort(1, kind="stable").argsort(1)
    return ranks.rescale_rank(position, (~np.isnan(distance)).sum(1, keepdims=True), size)


def _errors_by_rank(
    error: np.ndarray, best: np.ndarray, reach: np.ndarray, block: Block
) -> Iterator[np.ndarray]:
    """Yield for each rank the errors `(case, space)` that it may use, with NaN for the rest."""
    for lends in ranks.select_pool_cases(best, reach):
        yield np.where(block.repeat_over_leads(lends), error, np.nan)


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["omega", "search_leads", "match", "rank_weights"],
    fit_warnings=ranks.rank_warnings,
)
