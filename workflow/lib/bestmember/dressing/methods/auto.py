"""Pick a method by cross-validation in blocks of time, within the training period.

`emos` has the fewest parameters for its skill, so it stays unless another is clearly better.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bestmember import averages
from bestmember.archive.series import Series
from bestmember.dressing.methods import method_named
from bestmember.dressing.options import Options

_USUAL = "emos"
_RIVALS = ("kernel", "gaussian", "best-member", "wang-bishop", "fortin-favre")
_FOLDS = 4
_BLOCKS = 20  # for the standard error
_FEWEST_STARTS = 20
_CLEARLY = 2  # standard errors


def choose(sample: Iterable[Series], options: Options) -> tuple[str, str]:
    """The method with which to fit, and the reason in words."""
    tables = [_held_out_scores(series, options) for series in sample]
    names = list(tables[0])
    scores = np.concatenate([list(table.values()) for table in tables], axis=2)
    by_start = averages.mean(scores + 0 * scores.sum(0), 2)
    by_start = by_start[:, ~np.isnan(by_start[0])]
    if by_start.shape[1] < _FEWEST_STARTS:
        return _USUAL, f"auto picked {_USUAL}: there are too few forecasts to cross-validate."
    blocks = np.stack([part.mean(1) for part in np.array_split(by_start, _BLOCKS, axis=1)])
    means = blocks.mean(0)
    rival = 1 + int(means[1:].argmin())
    gains = blocks[:, 0] - blocks[:, rival]
    gain, error = gains.mean(), gains.std(ddof=1) / np.sqrt(_BLOCKS)
    clear = gain > _CLEARLY * error
    picked = names[rival] if clear else _USUAL
    table = ", ".join(f"{names[i]} {means[i]:.4g}" for i in means.argsort())
    return picked, (
        f"auto picked {picked}: the gain of {names[rival]} over {_USUAL} is {gain:.2g} ± "
        f"{error:.2g}, which is {'' if clear else 'not '}more than {_CLEARLY} standard errors. "
        f"Cross-validated CRPS: {table}."
    )


def _held_out_scores(series: Series, options: Options) -> dict[str, np.ndarray]:
    """Each candidate's CRPS `(init, space)`, in order of time, when fitted on the other folds."""
    names = [_USUAL, *_RIVALS]
    if series.best_guess is not None:
        names.append("best-guess")
    if series.best_guess is not None or options.groups:
        names.append("distinguishable")
    series = series.cases(np.argsort(series.init))
    scores = {name: np.full(series.observed.shape, np.nan) for name in names}
    times = series.init
    if times.dtype.kind == "M":
        times = (times - times[0]) / np.timedelta64(1, "h")
    for fold in np.array_split(np.arange(len(times)), min(_FOLDS, len(times))):
        # Forecasts that verify on the same days as the fold must not train for it.
        gap = np.ptp(series.lead)
        apart = (times < times[fold[0]] - gap) | (times > times[fold[-1]] + gap)
        if apart.sum() < _FEWEST_STARTS // 2:
            continue
        training, test = series.cases(apart), series.cases(fold)
        for name in names:
            method = method_named(name)
            fitted = {key: field.data for key, field in method.fit(training, options).items()}
            mixture = method.predict(
                {**fitted, "case": training.init}, test, replace(options, season_days=None)
            )
            scores[name][fold] = mixture.above(options.lower_bound).crps(test.observed)
    return scores
