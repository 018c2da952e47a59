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
from bestmember.dressing.error_archive import pools_of
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import NO_MEMBER, best_members, errors_of, term_weights
from bestmember.dressing.variance_matching import bias_field, departures
from bestmember.util import averages

USES_BEST_GUESS_ONLY = False
remarks = ranks.rank_remarks


def fit(series: Block, options: Options) -> Fields:
    bias = bias_field(series, options)
    series = replace(series, forecast=series.forecast - bias.data)
    norm, size = term_weights(series, options), series.forecast.shape[1]
    rank, chosen = _ranks(series, norm, size), best_members(series, options)
    best = np.take_along_axis(rank, chosen[:, None], 1)[:, 0]
    best[chosen == NO_MEMBER] = ranks.NO_RANK
    counts = np.stack([(best == k).sum(0) for k in range(size)])
    reach, error = ranks.borrowing_reach(counts), errors_of(series, chosen)

    members, observed = departures(series, options)
    # No two members that are present share a rank. Those that are absent go to a spare one.
    slots = np.where(np.isnan(members), size, series.repeat_over_leads(rank))
    by_rank = np.full((len(members), size + 1, len(norm)), np.nan)
    np.put_along_axis(by_rank, slots, members, 1)
    variances = np.array(
        [
            ranks.dressed_variance(by_rank[:, k], errors)
            for k, errors in enumerate(_lent(error, best, reach, series))
        ]
    )
    # Each lead counts by its variance relative to the one it should have.
    target = averages.mean(observed**2, 0)
    relative = averages.mean(
        series.split_stations(variances / np.where(target > 0, target, np.nan)), -1
    )
    fields = ranks.weight_fields(
        relative, np.ones(1), counts, ranks.folded_beta_weights, options, along="series"
    )
    return {
        "mean_error": bias,
        "norm": variable("space", norm, "one over Omega where best members are found, else 0"),
        "error": variable(("case", "space"), error, "verification minus best member", series.units),
        "best_rank": variable(("case", "series"), best.astype(np.int32), "its rank; -1 if none"),
        "reach": variable(("rank", "series"), reach, "ranks on each side that lend their errors"),
        **fields,
    }


def predict(fitted: Fitted, series: Block, options: Options) -> Resampled:
    series = replace(series, forecast=series.forecast - fitted["mean_error"])
    rank = _ranks(series, fitted["norm"], len(fitted["weight"]))
    weights = np.maximum(fitted["weight"][rank, np.arange(series.count)], 1e-300)
    lent = _lent(fitted["error"], fitted["best_rank"], fitted["reach"], series)
    return Resampled(
        centres=series.forecast,
        weights=series.repeat_over_leads(weights),
        pool=series.repeat_over_leads(rank),
        errors=pools_of(lent, series.count),
    )


def _ranks(series: Block, norm: np.ndarray, size: int) -> np.ndarray:
    """The ranks `(init, member, series)` among `size`, from 0 for the nearest to the mean."""
    terms = ((series.forecast - averages.mean(series.forecast, 1)[:, None]) * norm) ** 2
    distance = averages.mean(series.split_stations(terms), -1)
    position = distance.argsort(1, kind="stable").argsort(1)
    return ranks.stretched(position, (~np.isnan(distance)).sum(1, keepdims=True), size)


def _lent(
    error: np.ndarray, best: np.ndarray, reach: np.ndarray, series: Block
) -> Iterator[np.ndarray]:
    """For each rank, the errors `(case, space)` that it may use, and NaN for the others."""
    for lends in ranks.in_pools(best, reach):
        yield np.where(series.repeat_over_leads(lends), error, np.nan)
