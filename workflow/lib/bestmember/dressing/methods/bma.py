"""Bayesian model averaging: a normal kernel on each regressed member (Raftery et al. 2005).

Members of one group share their line and their weight, and the best guess is a group of its own.
The weights and the kernels' one width maximise the likelihood, by expectation-maximisation. All
points of a lead are fitted together, so `across` gives the paper's regional fit.
"""

import numpy as np

from bestmember import averages
from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing.groups import grouped
from bestmember.dressing.methods import Fitted
from bestmember.dressing.mixtures import Gaussian
from bestmember.dressing.options import Options

USES_BEST_GUESS_ONLY = False

_MOST_STEPS = 200
_ENOUGH = 1e-5  # the rise in the mean log likelihood that is not worth another step
_LEAST_VARIANCE = 1e-4  # of the members' squared error; it keeps a kernel off a single case


def fit(series: Series, options: Options) -> Fields:
    forecast, group = grouped(series, options)
    intercept, slope, weight = np.full((3, group.max() + 1, len(series.lead)), np.nan)
    width = np.full(len(series.lead), np.nan)
    for lead in np.unique(series.lead):
        points = series.lead == lead
        members = forecast[..., points].swapaxes(0, 1).reshape(len(group), -1)
        observed = series.observed[:, points].ravel()
        usable = ~np.isnan(members + observed).all(0)
        if not usable.any():
            continue
        members, observed = members[:, usable], observed[usable]
        lines = np.array([_line(members[group == g], observed) for g in np.unique(group)])
        misses = observed - lines[group, :1] - lines[group, 1:] * members
        shares, width[points] = _expectation_maximisation(misses**2, group)
        intercept[:, points], slope[:, points] = lines[:, :1], lines[:, 1:]
        weight[:, points] = shares[:, None]
    width[np.isnan(averages.mean(forecast, 1) + series.observed).all(0)] = np.nan
    dims = ("group", "space")
    return {
        "intercept": described(dims, intercept, "intercept of the group's line", series.units),
        "slope": described(dims, slope, "slope of the group's line"),
        "weight": described(dims, weight, "weight of the group; best guess last"),
        "width": described("space", width, "standard deviation of the kernels", series.units),
    }


def predict(fitted: Fitted, series: Series, options: Options) -> Gaussian:
    forecast, group = grouped(series, options, len(fitted["weight"]))
    weights = np.fmax(fitted["weight"], 1e-300)[group] / np.bincount(group)[group, None]
    return Gaussian(
        centres=fitted["intercept"][group] + fitted["slope"][group] * forecast,
        weights=weights[None],
        scale=fitted["width"][None, None],
    )


def _line(members: np.ndarray, observed: np.ndarray) -> tuple[float, float]:
    """The least-squares intercept and slope of the verification on all of these members."""
    observed = observed + 0 * members
    x, y = averages.mean(members + 0 * observed), averages.mean(observed)
    variance = averages.mean((members - x) ** 2)
    slope = averages.mean((members - x) * (observed - y)) / variance if variance > 0 else 0.0
    return float(y - slope * x), float(slope)


def _expectation_maximisation(squares: np.ndarray, group: np.ndarray) -> tuple[np.ndarray, float]:
    """The groups' weights and the kernels' width, from the squared misses `(member, case)`."""
    sizes, present = np.bincount(group), ~np.isnan(squares)
    weights, variance = np.full(len(sizes), 1 / len(sizes)), float(averages.mean(squares))
    least, likelihood = _LEAST_VARIANCE * variance, -np.inf
    if not variance > 0:
        return weights, 0.0
    nearest = np.nanmin(squares, 0)
    excess = np.nan_to_num(squares - nearest)
    for _ in range(_MOST_STEPS):
        each = np.maximum(weights / sizes, 1e-100)[group, None] * present
        density = each * np.exp(excess * (-0.5 / variance))
        total = density.sum(0)
        now = np.mean(np.log(total / each.sum(0)) - nearest / variance / 2) - np.log(variance) / 2
        if now - likelihood < _ENOUGH:
            break
        likelihood, share = now, density / total
        weights = np.bincount(group, share.mean(1))
        variance = max(float(np.mean((share * excess).sum(0) + nearest)), least)
    return weights, float(np.sqrt(variance))
