"""Find errors and weights for each rank in a sorted ensemble (Fortin and Favre, section 7.2)."""

from collections.abc import Callable, Iterator

import numpy as np
import xarray as xr
from scipy.special import betainc

from bestmember.archive.layout import variable
from bestmember.blocks.block import Fields
from bestmember.dressing.options import Options
from bestmember.dressing.variance_matching import describe_flagged
from bestmember.util import averages

#: A rank with fewer errors than this borrows its neighbours'.
FEWEST_ERRORS = 10
NO_RANK = -1

# The values of log alpha to try, from all weight on the two extremes to all of it on the middle.
_LOG_ALPHA = np.linspace(-9, 11, 81)
_BISECTIONS = 30


def beta_weights(alpha: np.ndarray | float, size: int) -> np.ndarray:
    """Compute the weights `(size, ...)` of the ranks in a sorted ensemble of `size` members.

    Rank k of N gets the probability that a Beta(alpha, alpha) variable lies between (k − 1) / N and
    k / N: eq. 5 of Fortin and Favre. An `alpha` above 1 favours the middle, and one below 1 the
    extremes.

    >>> beta_weights(2.0, 3).round(3).tolist()
    [0.259, 0.481, 0.259]
    """
    edges = np.linspace(0, 1, size + 1).reshape(-1, *[1] * np.ndim(alpha))
    return np.diff(betainc(alpha, alpha, edges), axis=0)


def folded_beta_weights(alpha: np.ndarray | float, size: int) -> np.ndarray:
    """Compute weights `(size, ...)` for ranks that count outwards from the middle.

    They are the upper half of the `beta_weights` of twice as many members, doubled.
    """
    return 2 * beta_weights(alpha, 2 * size)[size:]


def rescale_rank(position: np.ndarray, present: np.ndarray, size: int) -> np.ndarray:
    """Map a position among the `present` members to a rank in a full ensemble of `size`.

    For example, the middle one of 3 members gets the rank 2 of 5. Both count from 0.
    """
    return np.minimum((2 * position + 1) * size // (2 * np.maximum(present, 1)), size - 1)


def borrowing_reach(counts: np.ndarray) -> np.ndarray:
    """Count the neighbours on each side whose errors a rank must borrow to have enough.

    `counts` is how often each rank was the best, `(rank, point)`, and the result has that shape.
    Enough is `FEWEST_ERRORS`, or all errors if there are fewer.
    """
    size, reach = len(counts), np.zeros(counts.shape, np.int32)
    running = np.concatenate([np.zeros_like(counts[:1]), counts.cumsum(0)])
    enough, ranks = np.minimum(FEWEST_ERRORS, running[-1]), np.arange(size)
    for step in range(size):
        errors_within = (
            running[np.minimum(ranks + step + 1, size)] - running[np.maximum(ranks - step, 0)]
        )
        reach += errors_within < enough
    return reach


def select_pool_cases(best_rank: np.ndarray, reach: np.ndarray) -> Iterator[np.ndarray]:
    """Yield for each rank a mask `(case, point)` of the cases whose errors dress it.

    Those are the cases whose `best_rank(case, point)` is within `reach(rank, point)` of that rank.
    """
    for rank, distance in enumerate(reach):
        yield (best_rank != NO_RANK) & (np.abs(best_rank - rank) <= distance)


def dressed_variance(centres: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Compute the mean square of a centre plus an independently drawn error.

    That is mean(c²) + 2 mean(c) mean(e) + mean(e²), over the first axis of each, which is the
    cases.
    """
    cross = 2 * averages.mean(centres, 0) * averages.mean(errors, 0)
    return averages.mean(centres**2, 0) + cross + averages.mean(errors**2, 0)


def weight_fields(
    variances: np.ndarray,
    target: np.ndarray,
    counts: np.ndarray,
    family: Callable[[np.ndarray, int], np.ndarray],
    options: Options,
    along: str = "space",
) -> Fields:
    """Weight the ranks so that the dressed ensemble has the variance that it should have.

    Parameters
    ----------
    variances, counts
        Each rank's mean square once it is dressed, and how often it was best: `(rank, along)`.
    target
        The value that the weighted mean of `variances` should have.
    family
        The function that gives the weights for a parameter alpha, such as `beta_weights`.
    options
        With `rank_weights="empirical"`, the weights are instead the shares of `counts`.
    along
        The name of the last dimension: `space` or `series`.

    Returns
    -------
    The model's variables `weight` and `frequency`, and for beta weights `alpha` and `unmatched`.
    """
    size = len(variances)
    empirical = counts / np.maximum(counts.sum(0), 1)
    fields = {"frequency": variable(("rank", along), empirical, "how often the rank was best")}
    if options.rank_weights == "empirical":
        weights = empirical
    else:
        alpha, missed = _tune(np.nan_to_num(variances - target), family)
        weights = family(alpha, size)
        fields["alpha"] = variable(along, alpha, "parameter of the beta weights")
        fields["unmatched"] = variable(
            along, missed.astype(np.int8), "whether no beta weights reach the variance"
        )
    return {**fields, "weight": variable(("rank", along), weights, "weight of the rank")}


def _tune(
    excess: np.ndarray, family: Callable[[np.ndarray, int], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Find the alpha nearest 1 whose weights average `excess(rank, point)` to zero.

    The second result is true at the points where none does, and there the closest is returned.
    """
    size, points = len(excess), np.arange(excess.shape[1])
    on_grid = np.einsum("kg,kp->gp", family(np.exp(_LOG_ALPHA), size), excess)
    crosses = on_grid[:-1] * on_grid[1:] <= 0
    start = np.where(crosses, np.abs(_LOG_ALPHA[:-1, None]), np.inf).argmin(0)
    low, high, at_low = _LOG_ALPHA[start], _LOG_ALPHA[start + 1], on_grid[start, points]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        beyond = (family(np.exp(middle), size) * excess).sum(0) * at_low > 0
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    missed = ~crosses.any(0)
    return np.exp(np.where(missed, _LOG_ALPHA[np.abs(on_grid).argmin(0)], low)), missed


def rank_warnings(model: xr.Dataset) -> Iterator[str]:
    """Yield warnings if a model's ranks borrow errors, or its weights miss the variance."""
    if (borrowers := model["reach"] > 0).any():
        yield (
            f"{float(borrowers.mean()):.0%} of the ranks were best fewer than {FEWEST_ERRORS} "
            f"times, and borrow the errors of up to {int(model['reach'].max())} ranks on each side."
        )
    if "unmatched" in model and (where := describe_flagged(model["unmatched"])):
        yield f"No beta weights give the observed variance {where}. The nearest are used."
