"""Rank whole trajectories by their distance from the ensemble mean (Fortin and Favre, section 9).

Distance is Roulston and Smith's eq. 1. One set of weights serves every lead, so that each hybrid
member stays one member plus one error trajectory.
"""

from dataclasses import replace

import numpy as np

from bestmember import averages
from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing import ranks
from bestmember.dressing.error_archive import pools_of
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Resampled
from bestmember.dressing.options import Options
from bestmember.dressing.search import NO_MEMBER, best_members, errors_of, term_weights
from bestmember.dressing.variance_matching import bias_field, departures

USES_BEST_GUESS_ONLY = False
remarks = ranks.rank_remarks


def fit(series: Series, options: Options) -> Fields:
    bias = bias_field(series, options)
    series = replace(series, forecast=series.forecast - bias.data)
    norm, size = term_weights(series, options), series.forecast.shape[1]
    rank, chosen = _ranks(series.forecast, norm, size), best_members(series, options)
    best = np.where(chosen == NO_MEMBER, ranks.NO_RANK, rank[np.arange(len(rank)), chosen])
    counts = (best == np.arange(size)[:, None]).sum(1, keepdims=True)
    reach, error = ranks.borrowing_reach(counts), errors_of(series, chosen)

    members, observed = departures(series, options)
    variances = np.empty((size, len(norm)))
    for k, lends in enumerate(ranks.in_pools(best, reach[:, 0])):
        variances[k] = ranks.dressed_variance(members[rank == k], error[lends])
    # Each lead counts by its variance relative to the one it should have.
    target = averages.mean(observed**2, 0)
    relative = averages.mean(variances / np.where(target > 0, target, np.nan), 1)
    fields = ranks.weight_fields(
        relative[:, None], np.ones(1), counts, ranks.folded_beta_weights, options
    )
    return {
        "mean_error": bias,
        "norm": described("space", norm, "one over Omega where best members are found, else 0"),
        "error": described(
            ("case", "space"), error, "verification minus best member", series.units
        ),
        "best_rank": described("case", best.astype(np.int32), "its rank; -1 if none"),
        "reach": described("rank", reach[:, 0], "ranks on each side that lend their errors"),
        **{name: field.isel(space=0) for name, field in fields.items()},
    }


def predict(fitted: Fitted, series: Series, options: Options) -> Resampled:
    centres = series.forecast - fitted["mean_error"]
    rank = _ranks(centres, fitted["norm"], len(fitted["weight"]))[..., None]
    lenders = ranks.in_pools(fitted["best_rank"], fitted["reach"])
    return Resampled(
        centres=centres,
        weights=np.maximum(fitted["weight"][rank], 1e-300),
        pool=rank,
        errors=pools_of([fitted["error"][lends] for lends in lenders]),
    )


def _ranks(forecast: np.ndarray, norm: np.ndarray, size: int) -> np.ndarray:
    """Each member's rank `(init, member)` among `size`, from 0 for the nearest to the mean."""
    terms = ((forecast - averages.mean(forecast, 1)[:, None]) * norm) ** 2
    distance = averages.mean(terms, 2)
    position = distance.argsort(1, kind="stable").argsort(1)
    return ranks.stretched(position, (~np.isnan(distance)).sum(1, keepdims=True), size)
