"""Choose the regression's terms, one group after another, by cross-validation in blocks of time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.calibrating.covariates import COLUMNS, Cases
from bestmember.dressing.calibrating.logistic import imputed_errors
from bestmember.dressing.calibrating.recent_errors import memory_unit
from bestmember.dressing.calibrating.stages import Recipe, both_stages, fit_stages
from bestmember.dressing.error_archive import spans_the_year
from bestmember.dressing.folds import paired_gain, to_elapsed_time
from bestmember.dressing.options import Options
from bestmember.dressing.transforms import is_skewed
from bestmember.util import averages
from bestmember.util.missing import mask_missing

if TYPE_CHECKING:
    from bestmember.dressing.calibrating.trees import Trees

_SUPPORTED = 1.0  # the standard errors by which a group of terms must lower the CRPS
_MOST_VALUES = 12_000  # forecasts on which groups are tried; beyond it, leads are thinned
_FEWEST_LEADS = 3
_LEVELS = (np.arange(12) + 0.5)[:, None, None] / 12
_SEASON_DAYS = 30
# The limit on a standardised error. Without it one faulty report, or the first rain after a fit on
# none, would widen every forecast.
_WILDEST = 16.0
_BORROWED = 30.0  # the weight of all stations' common fit in each one's own, in cases
_SHARED_LEADS = 300.0  # the weight of a fit across all leads in each lead's own, in cases
_FEW_STARTS = 250  # with more, each lead has enough cases for the usual terms
_POWERS = {1.0: "no transform", 0.5: "square roots", 0.25: "fourth roots", 0.0: "logarithms"}
_OFTEN_DRY = 0.05  # the share of the observations on the lower bound, as on dry days
_ANNUAL = ("annual cosine", "annual sine")


@dataclass(frozen=True)
class Trial:
    """A group of terms, and the share of the CRPS that it gained over those kept before it."""

    name: str
    gain: float
    error: float
    kept: bool


class Search:
    """The state of the choice of `calibrated`'s terms: the best recipe so far, and all trials.

    A *recipe* says which terms the regression has. Making a search cross-validates the first one.
    """

    def __init__(self, block: Block, options: Options, recipe: Recipe) -> None:
        leads = len(np.unique(block.lead))
        step = max(1, min(-(-block.observed.size // _MOST_VALUES), leads // _FEWEST_LEADS))
        #: The points of the block on which recipes are scored.
        self.points = np.flatnonzero(
            np.arange(len(block.lead)) % leads % step == (leads - 1) % step
        )
        self.block, self.options, self.recipe = block, options, recipe
        self.trials: list[Trial] = []
        #: The trees that correct the regression, if any were kept.
        self.trees: Trees | None = None
        self.cases = Cases.of(block, options, recipe.power).points(self.points)
        self.held_out = predict_held_out(self.cases, recipe)
        self.scores = self.crps(self.cases, *self.held_out)

    @property
    def seasonal(self) -> bool:
        """Whether the verified starts span the year."""
        verified = ~np.isnan(self.block.observed).all(1)
        return bool(spans_the_year(self.block.init, verified, _SEASON_DAYS))

    def crps(self, cases: Cases, place: np.ndarray, width: np.ndarray) -> np.ndarray:
        """Approximate the CRPS `(case, point)` from 12 quantiles, in the data's own units.

        `place` and `width`, each `(point, case)`, are the location and the scale of a logistic
        distribution of the transformed values.
        """
        observed = self.block.observed[:, self.points].T
        quantiles = place + width * np.log(_LEVELS / (1 - _LEVELS))
        misses = np.clip(cases.transform.invert(quantiles), *self.options.bounds) - observed
        return 2 * (misses * ((misses > 0) - _LEVELS)).mean(0).T

    def try_change(
        self,
        name: str,
        needed: float = _SUPPORTED,
        cases: Cases | None = None,
        least: float = 0.0,
        **change: Any,
    ) -> bool:
        """Cross-validate a change to the recipe, keep it if it helps, and return whether it did.

        It must lower the CRPS by over `needed` standard errors, and by the share `least`. A change
        of transform, other than to none, may gain less if it also raises the likelihood. The trial
        is recorded under `name` either way.

        `change` holds fields of `Recipe`: a tuple is added to the present one, and any other value
        replaces it. `cases` are any that the change needs in place of the present ones.
        """
        added = {
            key: getattr(self.recipe, key) + value if isinstance(value, tuple) else value
            for key, value in change.items()
        }
        recipe, cases = replace(self.recipe, **added), cases or self.cases
        held_out = predict_held_out(cases, recipe)
        scores = self.crps(cases, *held_out)
        gain, error = paired_gain(scores, self.scores)
        if recipe.power != self.recipe.power:
            # A few floods decide the CRPS, so a small gain must be confirmed by the likelihood.
            lower = _log_loss(cases, *held_out) < _log_loss(self.cases, *self.held_out)
            needed = 0.0 if lower and recipe.power != 1 else needed
        kept = gain > needed * error + 1e-6 and not (least and gain < least)
        self.trials.append(Trial(name, gain, error, kept))
        if kept:
            self.recipe, self.cases, self.held_out, self.scores = recipe, cases, held_out, scores
        return kept


def select_recipe(
    block: Block, options: Options, try_predictors: Callable[[Search], None]
) -> Search:
    """Choose the terms of `calibrated`'s regression, by trying each group of them in turn.

    A group is kept if it lowers the cross-validated CRPS by enough. The block's starts must be in
    order. Given predictors, `try_predictors` tries their terms too. With too few starts to
    cross-validate, there are no trials, and the recipe has the fewest free coefficients.
    """
    interval = memory_unit(to_elapsed_time(block.init), block.init.dtype.kind == "M")
    power = _default_power(block, options)
    search = Search(block, options, Recipe(power=power, interval=interval, delay=options.obs_delay))
    leads = len(np.unique(block.lead))
    several_stations = len(block.lead) > leads
    if np.isnan(paired_gain(search.scores, search.scores)[0]):
        borrowed, shared = (
            _BORROWED if several_stations else 0.0,
            _SHARED_LEADS if leads > 2 else 0.0,
        )
        search.recipe = replace(search.recipe, borrowed=borrowed, shared_leads=shared)
        return search
    if options.lower_bound is not None:
        for other in (0.5,) if power == 1 else (p for p in (0.5, 0.25, 0.0, 1.0) if p != power):
            cases = Cases.of(block, options, other).points(search.points)
            search.try_change(_POWERS[other], cases=cases, power=other)
    # Sharing adds no parameter, so any gain is enough.
    if several_stations and search.try_change("other stations", 0, borrowed=_BORROWED):
        search.try_change("more from other stations", 0, borrowed=10 * _BORROWED)
    if leads > 2 and (len(block.init) < _FEW_STARTS or options.predictors):
        _try_sharing_leads(search)
    _try_forecast_terms(search)
    search.try_change("recent errors", recent=True)
    if options.predictors:
        without = search.recipe
        try_predictors(search)
        if not without.recent and (search.recipe != without or search.trees):
            search.try_change("recent errors, again", recent=True)
    if search.recipe.recent:
        # This guards against a change that is still to come, so it goes only if it does harm.
        search.try_change("drifting width", -2 * _SUPPORTED, drifting=True)
    return search


def needs_transform(block: Block, options: Options) -> bool:
    """Tell whether a block's observations are skewed and have a lower bound, as river flows do."""
    return options.lower_bound is not None and is_skewed(block.observed)


def _default_power(block: Block, options: Options) -> float:
    if not needs_transform(block, options):
        return 1.0
    # Fourth roots would open a wide gap between no rain and the least that a gauge reports.
    on_bound = mask_missing(block.observed <= options.bounds[0], block.observed)
    return 0.5 if averages.mean(on_bound) > _OFTEN_DRY else 0.25


def describe_power(power: float) -> str:
    """Name the transform that has this power in a word or two, such as "fourth roots"."""
    return _POWERS[power]


def predict_held_out(cases: Cases, recipe: Recipe) -> tuple[np.ndarray, np.ndarray]:
    """Predict each case's location and scale, `(point, case)`, from a fit on the other folds.

    Both are NaN for a fold that leaves too few cases to fit on.
    """
    place, width = np.full((2, *cases.outcomes.value.shape), np.nan)
    for training, fold in cases.split_folds():
        fitted, _ = fit_stages(cases.starts(training), recipe)
        # As in use, a forecast may learn from all that was verified before it.
        rows = np.arange(fold[-1] + 1) if recipe.recent else fold
        found = both_stages(cases.starts(rows), fitted, recipe)
        place[:, fold], width[:, fold] = (
            array[:, fold if recipe.recent else slice(None)] for array in found
        )
    return place, width


def standardised_errors(cases: Cases, place: np.ndarray, width: np.ndarray) -> np.ndarray:
    """Compute (observation − place) / width, `(point, case)`, limited to ±16.

    A censored observation, such as no rain, is given a value from the tail beyond its bound.
    """
    errors = imputed_errors((cases.outcomes.value - place) / width, cases.outcomes.side)
    return np.clip(errors, -_WILDEST, _WILDEST)


def _try_sharing_leads(search: Search) -> None:
    if search.try_change("other leads", 0, shared_leads=_SHARED_LEADS):
        search.try_change("more from other leads", 0, shared_leads=10 * _SHARED_LEADS)


def _try_forecast_terms(search: Search) -> None:
    """Try the terms that come from the ensemble itself, the best guess and the date."""

    def columns(*names: str) -> tuple[int, ...]:
        return tuple(map(COLUMNS.index, names))

    block, attempt = search.block, search.try_change
    if block.best_guess is not None:
        attempt("best guess", place=columns("best guess"))
    if groups := tuple(range(len(COLUMNS), search.cases.column_of(0))):
        attempt("groups", place=groups)
    # Harmonics that were fitted on a part of the year say anything at all of the rest.
    if search.seasonal:
        if attempt("season", place=columns(*_ANNUAL)):
            attempt("half-yearly season", place=columns("half-yearly cosine", "half-yearly sine"))
            attempt("seasonal slope", place=columns("mean by cosine", "mean by sine"))
        attempt("seasonal width", width=columns(*_ANNUAL))
    if len(np.unique(block.lead)) > 1:
        attempt("neighbouring leads", place=columns("earlier lead", "later lead"))
    attempt("place by spread", place=columns("log spread"))
    attempt("width by mean", width=columns("mean"))


def _log_loss(cases: Cases, place: np.ndarray, width: np.ndarray) -> float:
    """Compute the mean negative log likelihood of the observations in their own units."""
    (value, side), transform = cases.outcomes, cases.transform
    z = np.clip((value - place) / width, -_WILDEST, _WILDEST)
    under, over = np.log1p(np.exp(-z)), np.log1p(np.exp(z))
    exact = under + over + np.log(width / transform.slope(transform.invert(value)))
    return float(averages.mean(np.choose(side + 1, [under, exact, over])))
