"""Catch a predictor that is the observation in disguise, and so cannot be known in advance."""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.util import averages
from bestmember.util.missing import mask_missing

_FEWEST_CASES = 10


def measure_unexplained(block: Block, name: str) -> tuple[float, float]:
    """Measure the share of the forecast's error that is left once a predictor is known.

    At each point, the observation is regressed on the ensemble mean. The residual standard
    deviation is compared with that of a regression on the predictor alone, and of one on both.
    The results are those two ratios at the median point. Each is the lower of those for the values
    and for their ranks, which no change of scale can disguise. With too few cases, both are 1.

    Parameters
    ----------
    block
        Training forecasts with their observations.
    name
        One of the block's predictors.
    """
    from scipy.stats import rankdata  # slow to import

    means = (averages.mean(values, 1) for values in (block.forecast, block.predictors[name]))
    values = np.stack([block.observed, *means])
    values = mask_missing(np.where(np.isinf(values), np.nan, values), values.sum(0))
    counts = (~np.isnan(values[0])).sum(0)
    # At lead 0 the observation is known, so there is nothing to leak.
    usable = (counts >= _FEWEST_CASES) & ((block.lead > 0) | (block.lead.max() <= 0))
    if not usable.any():
        return 1.0, 1.0
    values, shares = values[..., usable], [np.ones(2)]
    for each in (values, rankdata(values, axis=1, nan_policy="omit")):
        observed, mean, predictor = np.nan_to_num(each - averages.mean(each, 1)[:, None])
        error = _remove_line(observed, mean)
        alone, both = (
            _remove_line(observed, predictor),
            _remove_line(error, _remove_line(predictor, mean)),
        )
        before, after = (error**2).sum(0), (np.stack([alone, both]) ** 2).sum(1)
        if (errs := before > 1e-12 * (observed**2).sum(0)).any():
            shares.append(np.sqrt(np.median(after[:, errs] / before[errs], 1)))
    return tuple(np.min(shares, 0).tolist())


def _remove_line(values: np.ndarray, along: np.ndarray) -> np.ndarray:
    size = (along**2).sum(0)
    return values - along * (values * along).sum(0) / np.where(size > 0, size, 1)
