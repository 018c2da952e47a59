"""Bayesian model averaging: a normal kernel on each regressed member (Raftery et al. 2005).

Members of one group share their line and their weight, and the best guess is a group of its own.
The weights and the kernels' one width maximise the likelihood, by expectation-maximisation. All
points of a lead are fitted together, so `across` gives the paper's regional fit.
"""

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.groups import group_members
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options
from bestmember.util import averages
from bestmember.util.missing import mask_missing

_MOST_STEPS = 200
_ENOUGH = 1e-5  # the rise in the mean log likelihood that is not worth another step
_LEAST_VARIANCE = 1e-4  # of the members' squared error; it keeps a kernel off a single case


def fit(block: Block, options: Options) -> Fields:
    """Fit each group's regression line and weight, and one kernel width, at each lead."""
    forecast, group = group_members(block, options)
    members = _by_fit(forecast, block)
    observed = _by_fit(block.observed[:, None], block)
    lines = [_line(members[:, group == g], observed) for g in np.unique(group)]
    intercept, slope = np.stack(lines, -1)
    misses = observed - intercept[:, group, None] - slope[:, group, None] * members
    weight, width = _expectation_maximisation(misses**2, group)
    slope[np.isnan(width)] = np.nan
    intercept, slope, weight, width = (
        block.repeat_over_places(values.T.reshape(*values.shape[1:], block.count, -1))
        for values in (intercept, slope, weight, width)
    )
    width[np.isnan(averages.mean(forecast, 1) + block.observed).all(0)] = np.nan
    dims = ("group", "space")
    return {
        "intercept": variable(dims, intercept, "intercept of the group's line", block.units),
        "slope": variable(dims, slope, "slope of the group's line"),
        "weight": variable(dims, weight, "weight of the group; best guess last"),
        "width": variable("space", width, "standard deviation of the kernels", block.units),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> Gaussian:
    """Return the mixture Σₖ wₖ N(aₖ + bₖ xₖ, width²) over the members xₖ and any best guess.

    Each member has the line of its group, and an equal share of the group's weight.
    """
    forecast, group = group_members(block, options, len(fitted["weight"]))
    weights = np.fmax(fitted["weight"], 1e-300)[group] / np.bincount(group)[group, None]
    return Gaussian(
        centres=fitted["intercept"][group] + fitted["slope"][group] * forecast,
        weights=weights[None],
        scale=fitted["width"][None, None],
    )


def _by_fit(values: np.ndarray, block: Block) -> np.ndarray:
    """Reshape `(init, member, space)` to `(fit, member, case)`: a fit per series and lead."""
    laid = block.by_lead(values).transpose(2, 4, 1, 0, 3)
    return np.ascontiguousarray(laid).reshape(-1, values.shape[1], laid.shape[3] * laid.shape[4])


def _line(members: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """Regress the observations on all these members, and return each fit's intercept and slope."""
    x, y = mask_missing(members, observed), mask_missing(observed, members)
    centre, level = averages.mean(x, (1, 2)), averages.mean(y, (1, 2))
    departure = x - centre[:, None, None]
    variance = averages.mean(departure**2, (1, 2))
    covariance = averages.mean(departure * (y - level[:, None, None]), (1, 2))
    slope = np.divide(covariance, variance, out=np.zeros_like(variance), where=variance > 0)
    return np.array([level - slope * centre, slope])


def _expectation_maximisation(
    squares: np.ndarray, group: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Fit the groups' weights and the width to squared misses `(fit, member, case)`."""
    sizes, belongs = np.bincount(group), np.eye(group.max() + 1)[group]
    variance = averages.mean(squares, (1, 2))
    weights = mask_missing(np.full((len(squares), len(sizes)), 1 / len(sizes)), variance[:, None])
    least, likelihood = _LEAST_VARIANCE * variance, np.full(len(squares), -np.inf)
    active = np.flatnonzero(variance > 0)
    squares = squares[active]
    nearest = np.fmin.reduce(squares, 1)
    usable = ~np.isnan(nearest)
    # A case that cannot be used has no share, and members that keep its arithmetic finite.
    present = ~np.isnan(squares) | ~usable[:, None]
    excess = np.nan_to_num(squares - nearest[:, None])
    data = [present, excess, np.nan_to_num(nearest), usable / usable.sum(1, keepdims=True)]
    for _ in range(_MOST_STEPS):
        (present, excess, nearest, share), own = data, variance[active, None]
        each = np.maximum(weights[active] / sizes, 1e-100)[:, group, None] * present
        density = each * np.exp(excess * (-0.5 / own[:, None]))
        total = density.sum(1)
        logs = np.log(total / each.sum(1)) - nearest / own / 2 - np.log(own) / 2
        now = (share * logs).sum(1)
        rising = now - likelihood[active] >= _ENOUGH
        density *= (share / total)[:, None]
        spread = np.einsum("fmc,fmc->f", density, excess) + (share * nearest).sum(1)
        active = active[rising]
        if not len(active):
            break
        likelihood[active] = now[rising]
        weights[active] = np.einsum("fm,mg->fg", density.sum(2)[rising], belongs)
        variance[active] = np.maximum(spread[rising], least[active])
        if not rising.all():
            data = [array[rising] for array in data]
    return weights, np.sqrt(variance)


METHOD = Method(fit=fit, predict=predict, uses_options=["groups"])
