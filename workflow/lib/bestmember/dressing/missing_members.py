"""Allow for members that have not arrived, by completing the ensemble in many plausible ways.

This is multiple imputation (Rubin 1987). Members are taken to be normal about an unknown centre,
with an unknown variance whose prior is the scatter of the training ensembles. A method dresses each
completed ensemble, and the forecast is the average of those distributions. With a lower bound, all
of this is done on the square roots of the heights above it.
"""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.options import Options
from bestmember.util import averages
from bestmember.util.seeds import stream

COMPLETIONS = 32
#: The rows of a model's variable `member_scatter`. The prior's log variance is a line in the
#: ensemble mean, which is held between the lowest and the highest mean of the training period. The
#: correlation is that of a member's departure from the mean with its departure one lead earlier.
TERMS = ("size", "lowest", "highest", "log variance at 0", "slope", "degrees", "correlation")
_MOST_CASES = 128  # that are enough to describe the scatter
_SPREAD_FLOOR = 0.1  # of the usual spread; an ensemble with less, as on a dry day, is left out
_DEGREES = (3, 100)  # the range of the prior's weight, as a number of members
_LATTICE_STEP = 7  # pairs the variances with the shifts of the centre, so that they are unrelated


def fit_scatter(block: Block, options: Options) -> Fields:
    """Describe how a block's training members scatter, so that missing ones can be filled in.

    The result holds `member_scatter(scatter_term, space)`. Its rows, named in `TERMS`, give the
    usual ensemble size, the log variance as a line in the ensemble mean, that line's range and
    weight, and the members' correlation from lead to lead. With `groups`,
    `member_offset(ensemble_member, space)` is each member's mean departure from the ensemble mean.
    """
    rows = np.linspace(0, len(block.init) - 1, min(len(block.init), _MOST_CASES)).astype(int)
    chosen = block.forecast[rows] if len(rows) < len(block.init) else block.forecast
    members, fields = _to_roots(chosen, options), {}
    if options.groups:
        offset = np.nan_to_num(averages.mean(members - averages.mean(members, 1)[:, None], 0))
        members = members - offset
        dims = ("ensemble_member", "space")
        fields["member_offset"] = variable(dims, offset, "mean departure of the member")
    present = np.sort(count_present(block.forecast), 0)
    middle = (len(present) + (present == 0).sum(0)) // 2
    size = np.take_along_axis(present, np.minimum(middle, len(present) - 1)[None], 0)[0]
    variance, mean = averages.variance(members, 1), averages.mean(members, 1)
    variance[~(variance > _SPREAD_FLOOR**2 * averages.mean(variance, 0))] = np.nan
    standard = members - mean[:, None]
    standard /= np.sqrt(variance)[:, None]
    standard = block.by_lead(standard)
    standard *= np.roll(standard, 1, -1)
    correlation = averages.mean(standard, (0, 1))
    correlation = np.nan_to_num(correlation.ravel() * size / np.maximum(size - 1, 1)).clip(-1, 1)
    mean, logs = np.where(np.isnan(variance), np.nan, mean), np.log(variance)
    departure = mean - averages.mean(mean, 0)
    slope = averages.mean(departure * logs, 0) / (averages.mean(departure**2, 0) + 1e-300)
    slope = np.where(np.fmax.reduce(departure) > 1e-9 * np.fmax.reduce(np.abs(mean)), slope, 0)
    line = logs - slope * mean
    # The log of a variance with d degrees of freedom has a variance of about 2 / (d - 1). What is
    # left of the scatter after that of sampling gives the prior's degrees (Smyth 2004).
    left = np.nan_to_num(averages.variance(line, 0), nan=9) - 2 / np.maximum(size - 2, 0.4)
    degrees = np.clip(1 + 2 / np.maximum(left, 1e-9), *_DEGREES)
    at_zero = averages.mean(line, 0) + _log_bias(degrees) - _log_bias(np.maximum(size - 1, 1))
    terms = [size, np.fmin.reduce(mean), np.fmax.reduce(mean), at_zero, slope, degrees, correlation]
    name = f"scatter of the members: {', '.join(TERMS)}"
    return {**fields, "member_scatter": variable(("scatter_term", "space"), terms, name)}


def guess_scatter(size: int, low: float, high: float, options: Options) -> np.ndarray:
    """Guess the rows of `member_scatter` for a model that stores none.

    The spread is guessed to be an eighth of the range of the training forecasts, `low` to `high`.
    The guess weighs as much as three members. `size` is the usual ensemble size.
    """
    spread = np.ptp(_to_roots(np.array([low, high]), options)) / 8
    return np.array([size, 0, 0, np.log(spread**2 + 1e-300), 0, _DEGREES[0], 0.5])


def count_present(forecast: np.ndarray) -> np.ndarray:
    """Count the members `(init, space)` that have a value in `forecast(init, member, space)`."""
    return forecast.shape[1] - np.isnan(forecast).sum(1, np.int32)


def complete_ensembles(
    block: Block, wanted: np.ndarray, fitted: Mapping[str, np.ndarray], options: Options
) -> np.ndarray:
    """Fill gaps in ensembles in 32 (`COMPLETIONS`) equally likely ways, which are always the same.

    Parameters
    ----------
    block
        The ensembles, with NaN for a missing member.
    wanted
        How many members to add to each, `(init, space)`.
    fitted
        The block's share of a model, which holds the result of `fit_scatter`.
    options
        The model's options. No added member lies beyond their bounds.

    Returns
    -------
    The ensembles `(init, completion, member, space)`. The members that were present are unchanged.
    """
    _, lowest, highest, at_zero, slope, degrees, correlation = fitted["member_scatter"]
    forecast, offset = block.forecast, fitted.get("member_offset", 0.0)
    members = _to_roots(forecast, options) - offset
    mean, have = averages.mean(members, 1), np.maximum(count_present(members), 1)
    prior = np.exp(at_zero + slope * np.clip(mean, lowest, highest))
    own = np.nan_to_num(averages.variance(members, 1))
    total = (degrees + have - 1)[:, None]
    squares = (degrees * np.where(np.isnan(prior), own, prior) + (have - 1) * own)[:, None]

    # At each point the shifts and variances are evenly spaced quantiles, in the order of the noise.
    noise = _correlated_noise(block, correlation)
    ranks, scores = noise[:, 0].argsort(0).argsort(0), _normal_scores()
    paired = scores[(_LATTICE_STEP * ranks + _LATTICE_STEP // 2) % COMPLETIONS]
    # Wilson and Hilferty's approximation to the quantiles of chi-squared.
    chi_squared = total * (1 - 2 / (9 * total) + paired * np.sqrt(2 / (9 * total))) ** 3
    spread, added = np.sqrt(squares / chi_squared), np.maximum(wanted, 1)
    centre = mean[:, None] + spread * scores[ranks] * np.sqrt(1 / have + 1 / added)[:, None]

    filled = np.isnan(forecast) & (np.isnan(forecast).cumsum(1) <= wanted[:, None])
    values = np.where(filled[:, None], noise[:, 1:], np.nan)
    values -= averages.mean(values, 2)[:, :, None]
    values *= np.nan_to_num(spread / np.sqrt(averages.variance(values, 2)))[:, :, None]
    values += centre[:, :, None] + offset
    if options.lower_bound is not None:
        values = options.lower_bound + np.maximum(values, 0) ** 2
    return np.where(filled[:, None], np.minimum(values, options.bounds[1]), forecast[:, None])


def _to_roots(values: np.ndarray, options: Options) -> np.ndarray:
    bound = options.lower_bound
    return values if bound is None else np.sqrt(np.maximum(values - bound, 0))


def _log_bias(degrees: np.ndarray) -> np.ndarray:
    """Approximate the mean of log(χ² / degrees), which is negative."""
    return -1 / degrees - 1 / (3 * degrees**2)


def _correlated_noise(block: Block, correlation: np.ndarray) -> np.ndarray:
    """Return normal noise `(completion, 1 + member, space)`, correlated from lead to lead.

    Every series gets the same draws, so that none depends on which others are dressed with it.
    """
    kept = block.by_lead(correlation)
    shape = (*kept.shape[1:], COMPLETIONS, 1 + block.forecast.shape[1])
    draws = stream(0, "missing members").standard_normal(shape).transpose(2, 3, 0, 1)
    noise = draws[:, :, None].repeat(block.count, 2)
    for lead in range(1, kept.shape[-1]):
        noise[..., lead] *= np.sqrt(1 - kept[..., lead] ** 2)
        noise[..., lead] += kept[..., lead] * noise[..., lead - 1]
    return noise.reshape(*noise.shape[:2], -1)


def _normal_scores() -> np.ndarray:
    """Return a quantile of the normal distribution for each completion, with a variance of 1."""
    scores = np.array([NormalDist().inv_cdf((n + 0.5) / COMPLETIONS) for n in range(COMPLETIONS)])
    return scores / scores.std()
