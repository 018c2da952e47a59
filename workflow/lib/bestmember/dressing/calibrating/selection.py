"""Choose the regression's terms, one group after another, by cross-validation in blocks of time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.calibrating.covariates import COLUMNS, Cases
from bestmember.dressing.calibrating.logistic import imputed_errors
from bestmember.dressing.calibrating.recent_errors import memory_unit
from bestmember.dressing.calibrating.stages import Recipe, both_stages, fit_stages
from bestmember.dressing.error_archive import spans_the_year
from bestmember.dressing.folds import paired_gain, split_folds, to_elapsed_time
from bestmember.dressing.options import Options
from bestmember.dressing.standardised import from_roots
from bestmember.util import averages

_SUPPORTED = 1.0  # the standard errors by which a group of terms must lower the CRPS
_MOST_VALUES = 12_000  # forecasts on which groups are tried; beyond it, leads are thinned
_FEWEST_LEADS = 3
_LEVELS = (np.arange(12) + 0.5) / 12
_SEASON_DAYS = 30
# The limit on a standardised error. Without it one faulty report, or the first rain after a fit on
# none, would widen every forecast.
_WILDEST = 16.0
_BORROWED = 30.0  # the weight of all stations' common fit in each one's own, in cases
#: These add no parameter, so any gain is enough.
_COSTLESS = ("square roots", "other stations", "more from other stations")
_ANNUAL = ("annual cosine", "annual sine")


@dataclass(frozen=True)
class Trial:
    """A group of terms, and the share of the CRPS that it gained over those kept before it."""

    name: str
    gain: float
    error: float

    @property
    def kept(self) -> bool:
        """Whether the gain exceeds its standard error, or 0 for a group that adds no parameter."""
        needed = 0.0 if self.name in _COSTLESS else _SUPPORTED * self.error
        return self.gain > max(needed, 1e-6)


def select_recipe(block: Block, options: Options) -> tuple[Recipe, list[Trial]]:
    """Choose the terms of `calibrated`'s regression, by trying each group of them in turn.

    A group is kept if it lowers the cross-validated CRPS by enough. The block's starts must be in
    order. The results are the recipe and the trials that led to it. With too few starts to
    cross-validate, there are no trials, and the recipe is the plainest.
    """
    interval = memory_unit(to_elapsed_time(block.init), block.init.dtype.kind == "M")
    recipe = Recipe(interval=interval, delay=options.obs_delay)
    leads = len(np.unique(block.lead))
    step = max(1, min(-(-block.observed.size // _MOST_VALUES), leads // _FEWEST_LEADS))
    points = np.flatnonzero(np.arange(len(block.lead)) % leads % step == (leads - 1) % step)
    scales = (False, True) if options.lower_bound is not None else (False,)
    cases = {roots: Cases.of(block, options, roots).points(points) for roots in scales}

    def scores(tried: Recipe) -> np.ndarray:
        place, width = predict_held_out(cases[tried.roots], tried)
        return _crps(place, width, block.observed[:, points].T, tried, options).T

    best, trials = scores(recipe), list[Trial]()
    if np.isnan(paired_gain(best, best)[0]):
        return replace(recipe, borrowed=_BORROWED if len(block.lead) > leads else 0.0), trials
    for name, needs, change in _candidates(block, cases[False]):
        if (name == "square roots" and True not in cases) or (
            needs and not any(trial.name == needs and trial.kept for trial in trials)
        ):
            continue
        added = {
            key: getattr(recipe, key) + value if isinstance(value, tuple) else value
            for key, value in change.items()
        }
        found = scores(replace(recipe, **added))
        trials.append(Trial(name, *paired_gain(found, best)))
        if trials[-1].kept:
            recipe, best = replace(recipe, **added), found
    return recipe, trials


def predict_held_out(cases: Cases, recipe: Recipe) -> tuple[np.ndarray, np.ndarray]:
    """Predict each case's place and width, `(point, case)`, from a fit on the other folds.

    Both are NaN for a fold that leaves too few cases to fit on.
    """
    place, width = np.full((2, *cases.outcomes.value.shape), np.nan)
    for training, fold in split_folds(cases.times, cases.wait):
        fitted, _ = fit_stages(cases.starts(training), recipe)
        # As in use, a forecast may learn from all that was verified before it.
        rows = np.arange(fold[-1] + 1) if recipe.recent else fold
        found = both_stages(cases.starts(rows), fitted, recipe)
        place[:, fold], width[:, fold] = (array[:, -len(fold) :] for array in found)
    return place, width


def standardised_errors(cases: Cases, place: np.ndarray, width: np.ndarray) -> np.ndarray:
    """Compute (observation − place) / width, `(point, case)`, limited to ±16.

    A censored observation, such as no rain, is given a value from the tail beyond its bound.
    """
    errors = imputed_errors((cases.outcomes.value - place) / width, cases.outcomes.side)
    return np.clip(errors, -_WILDEST, _WILDEST)


def _candidates(block: Block, cases: Cases) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield each possible group of terms: its name, the group it needs, and what it adds."""

    def columns(*names: str) -> tuple[int, ...]:
        return tuple(map(COLUMNS.index, names))

    leads = len(np.unique(block.lead))
    yield "square roots", "", {"roots": True}
    if len(block.lead) > leads:
        yield "other stations", "", {"borrowed": _BORROWED}
        yield "more from other stations", "other stations", {"borrowed": 10 * _BORROWED}
    if block.best_guess is not None:
        yield "best guess", "", {"place": columns("best guess")}
    if groups := tuple(range(len(COLUMNS), cases.covariates.shape[2])):
        yield "groups", "", {"place": groups}
    # Harmonics that were fitted on a part of the year say anything at all of the rest.
    if spans_the_year(block.init, ~np.isnan(block.observed).all(1), _SEASON_DAYS):
        yield "season", "", {"place": columns(*_ANNUAL)}
        halves = columns("half-yearly cosine", "half-yearly sine")
        yield "half-yearly season", "season", {"place": halves}
        yield "seasonal slope", "season", {"place": columns("mean by cosine", "mean by sine")}
        yield "seasonal width", "", {"width": columns(*_ANNUAL)}
    if leads > 1:
        yield "neighbouring leads", "", {"place": columns("earlier lead", "later lead")}
    yield "place by spread", "", {"place": columns("log spread")}
    yield "width by mean", "", {"width": columns("mean")}
    yield "recent errors", "", {"recent": True}


def _crps(
    place: np.ndarray, width: np.ndarray, observed: np.ndarray, recipe: Recipe, options: Options
) -> np.ndarray:
    """Approximate the CRPS from 12 quantiles, in the data's units even if roots are regressed."""
    quantiles = place[..., None] + width[..., None] * np.log(_LEVELS / (1 - _LEVELS))
    quantiles = from_roots(quantiles, options.lower_bound if recipe.roots else None)
    misses = np.clip(quantiles, *options.bounds) - observed[..., None]
    return 2 * averages.mean(misses * ((misses > 0) - _LEVELS), -1)
