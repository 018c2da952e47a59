"""Pick a method by cross-validation in blocks of time, within the training period.

`emos` has the fewest parameters for its skill, so `calibrated` must score better to replace it,
unless the data are too skewed for a normal distribution. The winner of those two is kept unless
another method is better by two standard errors, or the raw ensemble by one.
"""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.bias import fit_biases, subtract_biases
from bestmember.dressing.calibrating.selection import needs_transform
from bestmember.dressing.folds import paired_gain, split_folds, to_elapsed_time
from bestmember.dressing.methods import METHOD_OPTIONS, Method, Plan, calibrated, load_method
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.dressing.sampled_stations import USUAL_SAMPLE
from bestmember.errors import InputError
from bestmember.util import averages
from bestmember.util.missing import mask_missing

TOO_FEW = "there are too few forecasts to cross-validate"
_USUAL, _CALIBRATED, _RAW = "emos", "calibrated", "raw"
#: Only these are tried on many stations, since their CRPS is the quickest to find.
_REGRESSIONS = (_USUAL, "kernel", "gaussian")
_DRESSERS = ("best-member", "wang-bishop", "fortin-favre", "best-guess", "distinguishable")
_CLEARLY = 2  # standard errors
_VALUES_AT_ONCE = 2**13


def plan(sample: Block, options: Options) -> Plan:
    """Choose a method on a sample of the stations, and return the plan for fitting that method.

    The plan gives the model the attribute `reason`, which explains the choice.
    """
    chosen, held_out = calibrated.plan_and_cross_validate(sample, options)
    name, reason = _choose(sample, options, held_out)
    if name != _CALIBRATED:
        chosen = Plan(options, load_method(name).fit)
    return replace(
        chosen,
        options=replace(options, method=name),
        annotate=lambda model: chosen.annotate(model.assign_attrs(reason=reason)),
    )


def _choose(sample: Block, options: Options, held_out: Mixture) -> tuple[str, str]:
    """Return the name of the method to fit, and the reason in words.

    The sample's starts are in order, and `held_out` is `calibrated`'s cross-validated forecast of
    it.
    """
    names = [*_REGRESSIONS]
    if sample.count <= USUAL_SAMPLE:
        has_best_guess = sample.best_guess is not None
        names += [name for name in _DRESSERS if load_method(name).suits(has_best_guess, options)]
    scores = {name: _cross_validate(name, sample, options) for name in (*names, _RAW)}
    scores[_CALIBRATED] = _crps(held_out, sample.observed, options)
    total = sum(scores.values())  # NaN unless every method forecast the case
    scores = {name: mask_missing(score, total) for name, score in scores.items()}

    # emos-ecc scores as emos does at each lead, and has better trajectories.
    trajectories = sample.points > 1
    plain = "emos-ecc" if trajectories and sample.forecast.shape[1] > 1 else _USUAL
    gain, error = paired_gain(scores[_CALIBRATED], scores[_USUAL])
    skewed = needs_transform(sample, options)
    if np.isnan(gain):
        # There are too few starts. Only `calibrated` lets stations or leads borrow from each other.
        leads = len(np.unique(sample.lead))
        picked = _CALIBRATED if skewed or len(sample.lead) > leads or leads > 2 else plain
        return picked, f"auto picked {picked}: {TOO_FEW}."
    # `calibrated` draws observed error trajectories, so with several leads it wins a tie.
    needed = -_CLEARLY if skewed else -1 if trajectories else 1
    favourite = _CALIBRATED if gain > needed * error else _USUAL
    reason = f"the gain of {_CALIBRATED} over {_USUAL} is {gain:.1%} ± {error:.1%}"
    means = {name: float(averages.mean(score)) for name, score in scores.items()}
    rival = min((name for name in names if name != _USUAL), key=means.__getitem__)
    gain, error = paired_gain(scores[rival], scores[favourite])
    clear = gain > _CLEARLY * error
    picked = rival if clear else plain if favourite == _USUAL else favourite
    # The raw ensemble has no parameter that could have been overfitted, so it needs less.
    raw_gain, raw_error = paired_gain(scores[_RAW], scores[rival if clear else favourite])
    picked = _RAW if raw_gain > raw_error else picked
    table = ", ".join(f"{name} {means[name]:.4g}" for name in sorted(means, key=means.__getitem__))
    return picked, (
        f"auto picked {picked}: {reason}. That of {rival} over {favourite} is {gain:.1%} ± "
        f"{error:.1%}, which is {'' if clear else 'not '}more than {_CLEARLY} standard errors. "
        f"That of {_RAW} over {rival if clear else favourite} is {raw_gain:.1%} ± {raw_error:.1%}. "
        f"Cross-validated CRPS: {table}."
    )


def _cross_validate(name: str, block: Block, options: Options) -> np.ndarray:
    """Compute a method's CRPS `(init, space)`, with each fold fitted on the others."""
    method, scores = load_method(name), np.full(block.observed.shape, np.nan)
    folds = split_folds(to_elapsed_time(block.init), block.wait, block.verifying_periods)
    for others, fold in folds:
        training, test = block.cases(others), block.cases(fold)
        bias = {key: field.data for key, field in fit_biases(training, options).items()}
        fields = method.fit(subtract_biases(training, bias), options)
        fitted = {"case": training.init, **{key: field.data for key, field in fields.items()}}
        mixture = method.predict(fitted, subtract_biases(test, bias), options)
        scores[fold] = _crps(mixture, test.observed, options)
    return scores


def _crps(mixture: Mixture, observed: np.ndarray, options: Options) -> np.ndarray:
    mixture, step = mixture.within(*options.bounds), max(1, _VALUES_AT_ONCE // observed.shape[1])
    chunks = (slice(first, first + step) for first in range(0, len(observed), step))
    return np.vstack([mixture.cases(rows).crps(observed[rows]) for rows in chunks])


def _refuse(*_: object) -> NoReturn:
    raise InputError("auto only chooses a method, and a model must name the one that was chosen.")


METHOD = Method(
    fit=_refuse,
    predict=_refuse,
    plan=plan,
    uses_options=[name for name in METHOD_OPTIONS if name != "season_days"],
)
