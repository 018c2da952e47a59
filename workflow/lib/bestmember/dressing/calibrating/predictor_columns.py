"""Turn a block's predictors, such as cloud cover, into columns for the regression and the trees."""

from collections.abc import Iterable, Mapping

import numpy as np

from bestmember.blocks.block import Block
from bestmember.util import averages
from bestmember.util.missing import mask_missing

#: The columns of each predictor. Its *departure* is its value less the one that is usual for the
#: ensemble's mean. So a departure of 0 is the best guess for a predictor that is missing.
KINDS = ("departure", "value", "log spread")
#: What a model stores of each predictor at each point, as `(predictor, space)`.
STATISTICS = {
    "predictor_intercept": "intercept of the predictor's line on the ensemble mean; NaN if unused",
    "predictor_slope": "slope of that line",
    "predictor_least": "least training value of the predictor",
    "predictor_greatest": "greatest training value of the predictor",
    "predictor_spread": "mean spread of the predictor's members",
}
_SPREAD_FLOOR = 0.1  # of the usual spread, so that members that agree have a logarithm
# A value this many training ranges beyond that range is in another unit, or is a code for a gap.
_FAR_RANGES = 5


def summarise_predictors(block: Block, names: Iterable[str]) -> tuple[np.ndarray, np.ndarray]:
    """Compute each predictor's mean and spread over its members, as `(predictor, init, space)`.

    Both are NaN for a predictor that the block lacks, and so is the spread of a single value.
    """
    absent = np.full((len(block.init), 1, len(block.lead)), np.nan)
    members = [block.predictors.get(name, absent) for name in names]
    members = [np.where(np.isinf(each), np.nan, each) for each in members]
    variances = np.stack([averages.variance(each, 1) for each in members])
    return np.stack([averages.mean(each, 1) for each in members]), np.sqrt(variances)


def measure_predictors(
    values: np.ndarray, spreads: np.ndarray, mean: np.ndarray
) -> dict[str, np.ndarray]:
    """Compute the training statistics that a model stores of each predictor.

    They are the intercept and slope of its regression on the ensemble `mean(init, space)`, its
    least and greatest value, and its mean spread, each `(predictor, space)`. The intercept is NaN
    where the predictor never varies. `values` and `spreads` are the predictors' means and spreads
    over their members, `(predictor, init, space)`.
    """
    values, mean = mask_missing(values, mean), mask_missing(mean, values)
    level, centre = averages.mean(values, 1), averages.mean(mean, 1)
    mean = mean - centre[:, None]
    variance = averages.mean(mean**2, 1)
    slope = averages.mean(mean * values, 1) / np.where(
        variance > 1e-20 * centre**2, variance, np.inf
    )
    least, greatest = np.fmin.reduce(values, 1), np.fmax.reduce(values, 1)
    intercept = np.where(greatest > least, level - slope * centre, np.nan)
    spread = np.nan_to_num(averages.mean(spreads, 1))
    # Rounding gives equal members a spread.
    spread[~(spread > 1e-9 * np.abs(level))] = 0
    return dict(zip(STATISTICS, (intercept, slope, least, greatest, spread), strict=True))


def build_predictor_columns(
    values: np.ndarray, spreads: np.ndarray, mean: np.ndarray, usual: Mapping[str, np.ndarray]
) -> np.ndarray:
    """Compute three columns for each predictor in turn, as `(column, init, space)`.

    The *departure* is the predictor's value less the one that its regression on the ensemble mean
    expects. The *value* is clipped to its training range, and counts as missing if it lies over
    five such ranges beyond it. The *log spread* is the logarithm of the spread of the predictor's
    own members, relative to their usual spread.

    Where a predictor is missing, its departure is NaN, its value is the expected one, and its log
    spread is 0. Where it never varied in training, its departure and its value are 0.

    Parameters
    ----------
    values, spreads
        Each predictor's mean and spread over its members, `(predictor, init, space)`.
    mean
        The ensemble mean of the quantity that is forecast, `(init, space)`.
    usual
        The training statistics that `measure_predictors` returns.
    """
    intercept, slope, least, greatest, spread = (usual[name][:, None] for name in STATISTICS)
    held = np.clip(values, least, greatest)
    held[np.abs(values - held) > _FAR_RANGES * (greatest - least)] = np.nan
    expected = np.clip(intercept + slope * mean, least, greatest)
    departure = np.where(np.isnan(expected), 0, held - expected)
    relative = mask_missing(spreads, held + expected) / np.where(spread > 0, spread, np.nan)
    log_spread = np.nan_to_num(np.log((relative + _SPREAD_FLOOR) / (1 + _SPREAD_FLOOR)))
    value = np.nan_to_num(expected) + np.nan_to_num(departure)
    return np.stack([departure, value, log_spread], 1).reshape(-1, *mean.shape)
