"""Pick a method by cross-validation in blocks of time, within the training period.

`emos` has the fewest parameters for its skill, so `calibrated` must earn its place. Either then
stays unless another is clearly better.
"""

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.bias import biases, without_bias
from bestmember.dressing.folds import elapsed, folds, paired_gain
from bestmember.dressing.methods import method_named
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.dressing.sampled_stations import USUAL_SAMPLE
from bestmember.util import averages

TOO_FEW = "there are too few forecasts to cross-validate"
_USUAL, _CALIBRATED = "emos", "calibrated"
#: Only these are tried on many stations, since their CRPS is the quickest to find.
_REGRESSIONS = (_USUAL, "kernel", "gaussian")
_DRESSERS = ("best-member", "wang-bishop", "fortin-favre")
_CLEARLY = 2  # standard errors
_VALUES_AT_ONCE = 2**13


def choose(sample: Block, options: Options, calibrated: Mixture) -> tuple[str, str]:
    """The method with which to fit, and the reason in words.

    The sample's starts are in order, and `calibrated` is that method's held-out forecasts of it.
    """
    names = [*_REGRESSIONS]
    if sample.count <= USUAL_SAMPLE:
        names += _DRESSERS
        names += ["best-guess"] * (sample.best_guess is not None)
        names += ["distinguishable"] * (sample.best_guess is not None or bool(options.groups))
    scores = {name: _held_out(name, sample, options) for name in names}
    scores[_CALIBRATED] = _crps(calibrated, sample.observed, options)
    common = 0 * sum(scores.values())
    scores = {name: score + common for name, score in scores.items()}

    # Coupling changes no lead's distribution, and mends the trajectories.
    trajectories = sample.points > 1
    plain = "emos-ecc" if trajectories and sample.forecast.shape[1] > 1 else _USUAL
    gain, error = paired_gain(scores[_CALIBRATED], scores[_USUAL])
    if np.isnan(gain):
        # Only `calibrated` lets stations make up for that by borrowing from each other.
        picked = _CALIBRATED if len(sample.lead) > len(np.unique(sample.lead)) else plain
        return picked, f"auto picked {picked}: {TOO_FEW}."
    # Its trajectories are those that were observed, so where there are any it wins a tie.
    favourite = _CALIBRATED if gain > (-error if trajectories else error) else _USUAL
    reason = f"the gain of {_CALIBRATED} over {_USUAL} is {gain:.1%} ± {error:.1%}"
    means = {name: float(averages.mean(score)) for name, score in scores.items()}
    rival = min((name for name in names if name != _USUAL), key=means.__getitem__)
    gain, error = paired_gain(scores[rival], scores[favourite])
    clear = gain > _CLEARLY * error
    picked = rival if clear else plain if favourite == _USUAL else favourite
    table = ", ".join(f"{name} {means[name]:.4g}" for name in sorted(means, key=means.__getitem__))
    return picked, (
        f"auto picked {picked}: {reason}. That of {rival} over {favourite} is {gain:.1%} ± "
        f"{error:.1%}, which is {'' if clear else 'not '}more than {_CLEARLY} standard errors. "
        f"Cross-validated CRPS: {table}."
    )


def _held_out(name: str, series: Block, options: Options) -> np.ndarray:
    """A method's CRPS `(init, space)` when it is fitted on the other folds."""
    method, scores = method_named(name), np.full(series.observed.shape, np.nan)
    for apart, fold in folds(elapsed(series.init), series.wait):
        training, test = series.cases(apart), series.cases(fold)
        bias = {key: field.data for key, field in biases(training, options).items()}
        fields = method.fit(without_bias(training, bias), options)
        fitted = {"case": training.init, **{key: field.data for key, field in fields.items()}}
        mixture = method.predict(fitted, without_bias(test, bias), options)
        scores[fold] = _crps(mixture, test.observed, options)
    return scores


def _crps(mixture: Mixture, observed: np.ndarray, options: Options) -> np.ndarray:
    mixture, step = mixture.within(*options.bounds), max(1, _VALUES_AT_ONCE // observed.shape[1])
    chunks = (slice(first, first + step) for first in range(0, len(observed), step))
    return np.vstack([mixture.cases(rows).crps(observed[rows]) for rows in chunks])
