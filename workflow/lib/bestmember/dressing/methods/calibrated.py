"""Calibrate, then dress: regress a location and a scale, and add past standardised errors.

Roulston and Smith (2003, section 5) propose to condition the errors on season and state, to rescale
when downscaling, and to stay parsimonious. So a group of terms is used only if it helps in
cross-validation. The errors are whole trajectories, as theirs are.
"""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing.calibrating import stages
from bestmember.dressing.calibrating.covariates import COLUMNS, Cases
from bestmember.dressing.calibrating.error_shapes import (
    LOG_ODDS,
    blend_quantiles,
    smooth_trajectories,
)
from bestmember.dressing.calibrating.predictor_columns import (
    KINDS,
    STATISTICS,
    build_predictor_columns,
    summarise_predictors,
)
from bestmember.dressing.calibrating.predictor_terms import (
    list_uses,
    measure_fallback,
    measure_gains,
    try_predictors,
)
from bestmember.dressing.calibrating.recent_errors import MEMORIES
from bestmember.dressing.calibrating.selection import (
    Trial,
    describe_power,
    predict_held_out,
    select_recipe,
    standardised_errors,
)
from bestmember.dressing.calibrating.stages import Arrays, Recipe
from bestmember.dressing.folds import to_elapsed_time
from bestmember.dressing.methods import Fitted, Method, Plan
from bestmember.dressing.mixtures import ErrorPools
from bestmember.dressing.options import Options
from bestmember.dressing.standardised import ScaledErrors
from bestmember.util import averages
from bestmember.util.missing import mask_missing

if TYPE_CHECKING:
    from bestmember.dressing.calibrating.trees import Trees

# Each point's error quantiles are shrunk toward those pooled over all points, and the pooled ones
# toward a logistic distribution. These are the priors' weights, in numbers of cases: a point with
# 200 errors of its own gets half of its shape from them.
_POOLED_PRIOR_CASES = 200
_LOGISTIC_PRIOR_CASES = 50
_NO_SCATTER = 1e-3  # the variance of standardised errors below which a point counts as stuck
_USUAL = {
    "usual_mean": "mean of the ensemble mean",
    "usual_spread": "mean of the ensemble's spread",
    "offset": "what is added before a logarithm is taken",
    "earlier_lead": "the lead before this one",
    "later_lead": "the lead after this one",
}
_COEFFICIENTS = {
    "centre": ("covariate", "mean of the covariate"),
    "place": ("covariate", "coefficient of the place"),
    "width": ("covariate", "coefficient of the log width"),
    "recent": ("recent_covariate", "coefficient of the recent errors"),
    "usual_weight": ("memory", "mean weight of the recent errors"),
    "usual_size": ("drift_memory", "mean size of the errors; 0 if the width does not drift"),
    "mean_range": ("end", "least and greatest ensemble mean in training"),
}
# Above this many times the record, or the ensemble's mean if that is higher, undoing a transform
# no longer stretches the tail.
_KNEE = 2.0


@dataclass(frozen=True)
class _SharedFit:
    """What is fitted once, on a sample of the stations, and then used for all of them."""

    recipe: Recipe
    trials: list[Trial]
    common: Arrays
    #: The quantiles of held-out errors, and how much larger these were than the fitted ones.
    shape: np.ndarray
    inflation: float
    trees: "Trees | None"
    #: For each predictor: the parts of the model that use it, its gain, and that gain's error.
    predictors: Mapping[str, tuple[list[str], float, float]]

    def annotate(self, model: xr.Dataset) -> xr.Dataset:
        """Label a model's terms, and list each trial's gain in its attribute `terms`."""
        longest = max([25, *(len(trial.name) for trial in self.trials)])
        lines = [
            f"{'kept' if trial.kept else 'left out':<10}{trial.name:<{longest}} "
            f"{trial.gain:+7.1%} ± {trial.error:.1%}"
            for trial in self.trials
        ]
        columns = [f"{kind} of {name}" for name in self.predictors for kind in KINDS]
        count = model.sizes["covariate"] - len(COLUMNS) - len(columns)
        groups = [f"group {n + 1}" for n in range(count)]
        if self.predictors:
            uses, gains, errors = zip(*self.predictors.values(), strict=True)
            model = model.assign_coords(
                predictor=list(self.predictors),
                predictor_use=variable("predictor", [", ".join(each) for each in uses], "its uses"),
                predictor_gain=variable("predictor", gains, "share of the CRPS that it gains"),
                predictor_gain_error=variable("predictor", errors, "standard error of that gain"),
            ).assign(self.trees.to_variables() if self.trees else {})
        return model.assign_coords(
            covariate=[*COLUMNS, *groups, *columns],
            recent_covariate=list(stages.RECENT),
            memory=variable("memory", MEMORIES, "memory of the recent errors, in intervals"),
            drift_memory=variable("drift_memory", [stages.DRIFT_MEMORY], "memory, in intervals"),
            end=["least", "greatest"],
            log_odds=variable("log_odds", LOG_ODDS, "log odds of a smaller error"),
        ).assign_attrs(
            transform=describe_power(self.recipe.power),
            terms="\n".join(lines) or "none: there are too few forecasts to try any",
        )


def plan(sample: Block, options: Options) -> Plan:
    """Choose the regression's terms for all stations from a sample whose starts are in order."""
    return plan_and_cross_validate(sample, options)[0]


def plan_and_cross_validate(sample: Block, options: Options) -> tuple[Plan, ScaledErrors]:
    """Choose the regression's terms on a sample of stations whose starts are in order.

    The results are the plan for fitting every block, and cross-validated forecasts of the sample,
    with which `auto` compares other methods.
    """
    search = select_recipe(sample, options, try_predictors)
    recipe, trials, trees = search.recipe, search.trials, search.trees
    cases = Cases.of(sample, options, recipe.power)
    cases = trees.apply(cases) if trees else cases
    fitted, common = stages.fit_stages(cases, recipe)
    place, width = predict_held_out(cases, recipe)
    unseen = standardised_errors(cases, place, width)
    # A point that never errs, as at a stuck sensor, says nothing of the others' errors.
    unseen[averages.variance(unseen, 1) < _NO_SCATTER] = np.nan
    if trials and not np.isnan(unseen).all():
        seen = standardised_errors(cases, *stages.both_stages(cases, fitted, recipe))
        seen = mask_missing(seen, unseen)
        sizes = [np.nanquantile(np.abs(errors), 0.8) for errors in (unseen, seen)]
        inflation = max(1.0, sizes[0] / max(sizes[1], 0.1))
        shape = blend_quantiles(unseen.reshape(1, -1), LOG_ODDS, _LOGISTIC_PRIOR_CASES)[0]
    else:
        # As for a line by least squares, which flatters its own cases and errs on new ones.
        count = max((~np.isnan(cases.outcomes.value)).sum(1).max(), 3)
        inflation = np.sqrt((count + 2) / (count - 2))
        shape = inflation * LOG_ODDS
    pool = smooth_trajectories(np.zeros((1, 1)), shape[:, None]).repeat(len(place), 0)
    forecasts = _build_mixture(place, width, pool, cases, np.fmax.reduce(sample.observed))
    predictors = {}
    if options.predictors:
        found = zip(
            options.predictors, list_uses(cases, recipe, trees), measure_gains(search), strict=True
        )
        predictors = {name: (uses, *gain) for name, uses, gain in found}
    shared = _SharedFit(recipe, trials, common, shape, inflation, trees, predictors)
    return Plan(
        options, partial(_fit_block, shared), shared.annotate, bool(recipe.borrowed)
    ), forecasts


def fit(block: Block, options: Options) -> Fields:
    """Fit a block by itself, with terms that are chosen on the block and not on a wider sample.

    Predictors are left out, since trees belong to a whole model and not to a block.
    """
    options = replace(options, predictors=None)
    return plan(block.cases(np.argsort(block.init)), options).fit(block, options)


def _fit_block(shared: _SharedFit, block: Block, options: Options) -> Fields:
    recipe = shared.recipe
    cases = Cases.of(block, options, recipe.power)
    cases = shared.trees.apply(cases) if shared.trees else cases
    fitted, _ = stages.fit_stages(cases, recipe, shared.common)
    of_predictors = {}
    if shared.predictors:
        fallback = measure_fallback(cases, fitted, recipe, shared.trees)
        fitted = {**fitted, "fallback": fallback}
        used = np.array([bool(uses) for uses, _, _ in shared.predictors.values()])[:, None]
        for name, text in STATISTICS.items():
            values = np.where(used, cases.usual[name], np.nan)
            of_predictors[name] = variable(("predictor", "space"), values, text)
        of_predictors["fallback"] = variable(
            ("predictor", "other_predictor", "space"), fallback.T, "variance added by their loss"
        )
    errors = standardised_errors(cases, *stages.both_stages(cases, fitted, recipe))
    quantiles = blend_quantiles(shared.inflation * errors, shared.shape, _POOLED_PRIOR_CASES)
    return {
        **{name: variable("space", cases.usual[name], text) for name, text in _USUAL.items()},
        **{
            name: variable((dim, "space"), fitted[name].T, text)
            for name, (dim, text) in _COEFFICIENTS.items()
        },
        **of_predictors,
        "power": variable((), recipe.power, "power that is regressed; 0 for the logarithm"),
        "record": variable(
            "space", np.fmax.reduce(block.observed), "greatest observation", block.units
        ),
        "interval": variable((), recipe.interval, "unit of the memories, in that of the leads"),
        "error": variable(("case", "space"), errors.T, "standardised error"),
        "error_quantile": variable(
            ("log_odds", "space"), quantiles.T, "quantile of the standardised error"
        ),
    }


def predict(fitted: Fitted, block: Block, options: Options) -> ScaledErrors:
    """Return the regressed location plus the regressed scale times past standardised errors.

    If the model uses recent errors, it learns from the block's earlier starts and from any that it
    was told of, but only from observations that had arrived when each forecast started.
    """
    cases, coefficients, recipe = _unpack(fitted, block, options)
    errors, times = _remembered_errors(fitted, cases.times)
    place, width = stages.both_stages(cases, coefficients, recipe, (errors, times))
    pool = smooth_trajectories(fitted["error"], fitted["error_quantile"], block.count)
    return _build_mixture(place, width, pool, cases, fitted.get("record"))


def uses_recent_errors(model: xr.Dataset) -> bool:
    """Tell whether cross-validation kept the recent errors among a model's terms."""
    return "recent" in model and bool(model["recent"].any())


def recent_errors(fitted: Fitted, block: Block, options: Options) -> np.ndarray:
    """Compute the standardised errors `(init, space)` from which later forecasts learn."""
    cases, coefficients, _ = _unpack(fitted, block, options)
    return stages.first_errors(cases, coefficients).T


def predict_warnings(fitted: Fitted, block: Block, options: Options) -> Iterator[str]:
    """Yield a warning for each input that the model uses and the block lacks.

    The inputs are the best guess, the neighbouring leads, the predictors and the recent errors.
    """
    place = dict(zip(COLUMNS, fitted["place"], strict=False))
    if block.best_guess is None and place["best guess"].any():
        yield "The model uses a best guess, and these forecasts have none. It does without."
    if any(
        place[f"{side} lead"].any()
        and not np.isclose(fitted[f"{side}_lead"][:, None], np.unique(block.lead)).any(1).all()
        for side in ("earlier", "later")
    ):
        yield "The model uses neighbouring leads that these forecasts lack. It does without."
    if "fallback" in fitted:
        names = options.predictors or ()
        summary = (
            *summarise_predictors(block, names),
            mask_missing(0.0, averages.mean(block.forecast, 1)),
        )
        departures = build_predictor_columns(*summary, fitted)[:: len(KINDS)]
        for name in np.array(names)[np.isnan(departures).any((1, 2))]:
            yield (
                f"The predictor `{name}` is missing from some or all of these forecasts, or is far "
                "outside its training range. There the model takes its usual value, and gives a "
                "wider forecast."
            )
    if fitted["recent"].any() and not _has_recent_errors(fitted, block, options):
        yield (
            "The model uses recent errors, and the latest forecast has none at some leads or "
            "stations. There it falls back to a forecast without them, of the width that is right "
            "for that. Recent errors need the earlier forecasts as well as their observations: "
            "--recent FILE keeps them from one morning to the next."
        )


def _has_recent_errors(fitted: Fitted, block: Block, options: Options) -> bool:
    """Tell whether each point of the latest forecast has an error within the long memory."""
    times, mean = to_elapsed_time(block.init), averages.mean(block.forecast, 1)
    errors, earlier = _remembered_errors(fitted, times)
    verified = ~np.isnan(np.vstack([block.observed - mean, errors.T]))
    before = times.max() - np.append(times, earlier)[:, None]
    age = before - (block.wait + options.obs_delay) * (1 - 1e-9)
    recent = verified & (before > 0) & (age >= 0) & (age <= MEMORIES[-1] * fitted["interval"][0])
    return bool((recent.any(0) | np.isnan(mean[times.argmax()] + fitted["place"][0])).all())


def _remembered_errors(fitted: Fitted, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the errors that the model was told of, and their starts, less any in `times`."""
    if "recalled" not in fitted:
        return np.empty((fitted["place"].shape[1], 0)), np.empty(0)
    starts = to_elapsed_time(fitted["recalled"])
    other = ~np.isin(starts, times)
    return fitted["recalled_error"][other].T, starts[other]


def _unpack(fitted: Fitted, block: Block, options: Options) -> tuple[Cases, Arrays, Recipe]:
    if "roots" in fitted:
        fitted = _with_later_variables(fitted)
    recipe = Recipe(
        power=float(fitted["power"][0]),
        recent=bool(fitted["recent"].any()),
        drifting=bool(fitted["usual_size"].any()),
        interval=float(fitted["interval"][0]),
        delay=options.obs_delay,
    )
    usual = {name: fitted[name] for name in _USUAL}
    coefficients = {name: fitted[name].T for name in _COEFFICIENTS}
    if "fallback" in fitted:
        usual |= {name: fitted[name] for name in STATISTICS}
        coefficients["fallback"] = fitted["fallback"].T
    else:
        options = replace(options, predictors=None)
    cases = Cases.of(block, options, recipe.power, usual)
    if "tree_scaling" in fitted:
        from bestmember.dressing.calibrating.trees import Trees

        cases = Trees.from_model(fitted, cases).apply(cases)
    return cases, coefficients, recipe


def _with_later_variables(fitted: Fitted) -> Fitted:
    """Complete a model of a release that knew only square roots, so that it keeps its answers."""
    zeros = np.zeros(fitted["place"].shape[1])
    later = {
        "power": np.where(fitted["roots"], 0.5, 1.0),
        "offset": zeros,
        "usual_size": zeros[None],
        "mean_range": np.stack([zeros - np.inf, zeros + np.inf]),
    }
    return ChainMap(later, fitted)  # type: ignore[arg-type]


def _build_mixture(
    place: np.ndarray, width: np.ndarray, pool: np.ndarray, cases: Cases, record: np.ndarray | None
) -> ScaledErrors:
    """Build the forecasts. Only models of earlier releases lack `record`, and smooth tails."""
    transform = cases.transform
    mixture = ScaledErrors(
        centres=place.T[:, None],
        scale=width.T[:, None],
        errors=ErrorPools(pool[None]),
        power=transform.power,
        origin=transform.origin,
        offset=np.reshape(transform.offset, (1, 1, -1)),
        tails=record is not None,
    )
    if record is None or transform.power == 1:
        return mixture
    height = (
        np.fmax(transform.invert(cases.covariates[..., COLUMNS.index("mean")]).T, record)
        - transform.origin
    )
    return replace(mixture, knee=transform.origin + _KNEE * np.fmax(height, 1e-30)[:, None])


METHOD = Method(
    fit=fit,
    predict=predict,
    uses_options=["groups", "obs_delay", "predictors"],
    corrects_bias=True,
    predict_warnings=predict_warnings,
    plan=plan,
    uses_recent_errors=uses_recent_errors,
    recent_errors=recent_errors,
    largest_recent_error=10.0,  # in logistic widths, so 5.5 standard deviations
)
