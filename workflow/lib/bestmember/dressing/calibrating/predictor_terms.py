"""Choose how `calibrated` uses its predictors, and measure what is lost without each of them."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from bestmember.dressing.calibrating.covariates import Cases
from bestmember.dressing.calibrating.selection import Search, standardised_errors
from bestmember.dressing.calibrating.stages import (
    Arrays,
    Recipe,
    both_stages,
    first_stage,
    fit_stages,
)
from bestmember.dressing.folds import paired_gain
from bestmember.util import averages

if TYPE_CHECKING:
    from bestmember.dressing.calibrating.trees import Trees

_MOST_FAILURES = 2  # of the most promising terms, before the rest are given up
# The standard errors that trees must gain: more than other terms, since their scaling is fitted on
# the held-out cases.
_FOR_TREES = 1.5
_LEAST_GAIN = 0.002  # less is not worth a further input that can be late or wrong
_FALLBACK_STARTS = 200  # on which the loss of a predictor is measured


def try_predictors(search: Search) -> None:
    """Try the predictors as linear terms of the location, then of the scale, and then in trees.

    `search` is changed in place: it records each trial, and keeps the terms and trees that lower
    the cross-validated CRPS by enough.
    """
    from bestmember.dressing.calibrating.trees import Trees  # compiling its loop takes time

    cases, names = search.cases, search.options.predictors or ()
    departures = {cases.column_of(n): name for n, name in enumerate(names)}
    spreads = {
        cases.column_of(n, "log spread"): f"spread of {name}" for n, name in enumerate(names)
    }
    _add_one_by_one(search, "place", departures, lambda errors: errors)
    if len(rest := tuple(sorted(departures.keys() - set(search.recipe.place)))) > 1:
        search.try_change("other predictors, shrunk", least=_LEAST_GAIN, place=rest, weak=rest)
    _add_one_by_one(search, "width", departures | spreads, np.abs)
    whole = Cases.of(search.block, search.options, search.recipe.power)
    trees = Trees.grow(whole, search.recipe, search.seasonal)
    if trees and search.try_change("trees", _FOR_TREES, trees.apply(cases), _LEAST_GAIN):
        search.trees = trees


def _add_one_by_one(
    search: Search, part: str, columns: dict[int, str], target: Callable[[np.ndarray], np.ndarray]
) -> None:
    """Try columns in the place or the width, always the one that best explains the errors left."""
    left, failures = dict(columns), 0
    while left and failures < _MOST_FAILURES:
        errors = _standardise(target(standardised_errors(search.cases, *search.held_out)))
        values = _standardise(search.cases.covariates[..., list(left)])
        # The sign may differ between points, as between day and night.
        promise = (((values * errors[..., None]).mean(1)) ** 2).mean(0)
        if not promise.max() > 0:
            return
        column = list(left)[promise.argmax()]
        term: dict[str, Any] = {part: (column,)}
        failures += not search.try_change(
            f"{part} by {left.pop(column)}", least=_LEAST_GAIN, **term
        )


def _standardise(values: np.ndarray) -> np.ndarray:
    values = np.nan_to_num(values - averages.mean(values, 1)[:, None])
    size = values.std(1, keepdims=True)
    return values / np.where(size > 0, size, 1)


def list_uses(cases: Cases, recipe: Recipe, trees: "Trees | None") -> list[list[str]]:
    """List for each predictor which of "place", "width" and "trees" use it.

    The *place* and the *width* are the location and the scale of the forecast distribution. A
    predictor that never varied in training has no uses.
    """
    uses = []
    for n in range(cases.predictors):
        columns = {cases.column_of(n), cases.column_of(n, "log spread")}
        parts = {
            "place": columns & {*recipe.place},
            "width": columns & {*recipe.width},
            "trees": trees,
        }
        varies = not np.isnan(cases.usual["predictor_intercept"][n]).all()
        uses.append([name for name, used in parts.items() if used and varies])
    return uses


def measure_fallback(
    cases: Cases, fitted: Arrays, recipe: Recipe, trees: "Trees | None"
) -> np.ndarray:
    """Measure how far a forecast's location moves when predictors are missing, over its scale.

    The result is the mean product `(point, predictor, predictor)` of the moves for each pair. Its
    sum over those that are missing is the variance that their loss adds to the forecast's error.
    """
    rows = np.arange(0, len(cases.times), -(-len(cases.times) // _FALLBACK_STARTS))
    width = both_stages(cases, fitted, recipe)[1][:, rows]
    some = cases.starts(rows)
    place = first_stage(some, fitted)[0]
    moves = [first_stage(other, fitted)[0] - place for other in _leave_each_out(some, trees)]
    relative = np.nan_to_num(np.stack(moves, 1) / width[:, None])
    return (
        relative @ relative.swapaxes(1, 2) / np.maximum((~np.isnan(place)).sum(1), 1)[:, None, None]
    )


def measure_gains(search: Search) -> list[tuple[float, float]]:
    """Measure each predictor's gain in cross-validated CRPS, with the gain's standard error.

    The gain is over the same model on a morning when that predictor alone is missing.
    """
    cases, (place, width) = search.cases, search.held_out
    folds = [
        (fit_stages(cases.starts(training), search.recipe)[0], fold)
        for training, fold in cases.split_folds()
    ]
    gains = []
    for other in _leave_each_out(cases, search.trees):
        moved, own_width = np.full((2, *place.shape), np.nan)
        for fitted, fold in folds:
            found = both_stages(other.starts(np.arange(fold[-1] + 1)), fitted, search.recipe)
            moved[:, fold], own_width[:, fold] = (array[:, fold] for array in found)
        added = averages.mean(((moved - place) / width) ** 2, 1)[:, None] * 3 / np.pi**2
        without = search.crps(cases, moved, own_width * np.sqrt(1 + added))
        gains.append(paired_gain(search.scores, without))
    return gains


def _leave_each_out(cases: Cases, trees: "Trees | None") -> Iterator[Cases]:
    for predictor in range(cases.predictors):
        other = cases.without(predictor)
        yield trees.apply(other) if trees else other
