"""Regress in two stages: on the forecast itself, and then on the first stage's recent errors.

Every covariate of the second stage is zero where nothing has been verified lately. The forecast is
then the first stage's, with the width that was fitted for it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bestmember.dressing.calibrating.covariates import COLUMNS, Cases
from bestmember.dressing.calibrating.logistic import Outcomes, expected_errors, maximise_likelihood
from bestmember.dressing.calibrating.pooling import blend_priors, fit_across_leads, join_stations
from bestmember.dressing.calibrating.recent_errors import MEMORIES, decaying_sums
from bestmember.util import averages
from bestmember.util.missing import mask_missing

Arrays = Mapping[str, np.ndarray]

_CONSTANT, _MEAN, _SPREAD = map(COLUMNS.index, ("constant", "mean", "log spread"))
# The weights of priors, as numbers of cases: for an optional term, and for one left nearly free.
_EXTRA, _FREE = 10.0, 0.01
_WEAK = 300.0  # likewise, for a predictor that gained too little on its own
_SCARCE = 15  # a station with fewer cases gives the common fit at least this weight
# Stations differ more in bias and width than in slopes, so there the common fit weighs less.
_OWN_BIAS, _OWN_WIDTH = 1 / 32, 1 / 4
_DEVIATION = np.pi / np.sqrt(3)  # of the standard logistic distribution
_SPARSE = 0.2  # of the usual weight: a mean of recent errors that has this much is halved
_WILD = 10.0  # a standardised error beyond this is more likely a faulty report than a trend
_WIDTH_RANGE = 3.0  # in the logarithm, either side of the usual width
# A drifting width has this memory, in intervals, and the training errors count as so many cases.
DRIFT_MEMORY, _DRIFT_PRIOR = 60.0, 10.0
#: The second stage's covariates. The first two move the place, and the others the width.
RECENT = ("error, short memory", "error, long memory", "errors known", "size of errors")


@dataclass(frozen=True)
class Recipe:
    """The form of `calibrated`'s regression: its covariates, its scale, and what it borrows."""

    #: The positions in `COLUMNS` of the covariates of the place, and of the log width.
    place: tuple[int, ...] = (_CONSTANT, _MEAN)
    width: tuple[int, ...] = (_CONSTANT, _SPREAD)
    #: Those among `place` that say little, and are shrunk far more than the others.
    weak: tuple[int, ...] = ()
    #: The power of the heights above the lower bound that is regressed; 0 for their logarithm.
    power: float = 1.0
    #: The weight of all stations' common fit in each station's own, as a number of cases.
    borrowed: float = 0.0
    #: The weight of a station's fit across all its leads in the fit at each lead, likewise.
    shared_leads: float = 0.0
    #: Whether there is a second stage, which corrects the first by its recent errors.
    recent: bool = False
    #: Whether the width also follows the size of the last few months' errors.
    drifting: bool = False
    #: The unit of the memories, and how long an observation takes to arrive.
    interval: float = 24.0
    delay: float = 0.0


def fit_stages(cases: Cases, recipe: Recipe, common: Arrays | None = None) -> tuple[Arrays, Arrays]:
    """Fit the regression that a recipe describes, at each point of the training cases.

    Parameters
    ----------
    cases
        The covariates and the observations.
    recipe
        The terms to use. The second stage is fitted only if it asks for recent errors.
    common
        The coefficients of all stations together, by lead, toward which each station's are shrunk.
        If they are not given and there are several stations, they are fitted here.

    Returns
    -------
    The coefficients by name, each `(point, term)`; and `common`, as given or as fitted.
    """
    verified = ~np.isnan(cases.outcomes.value)
    count, leads = verified.sum(1), len(np.unique(cases.lead))
    stations = len(cases.lead) // leads
    centre = np.nan_to_num(
        averages.mean(np.where(verified[..., None], cases.covariates, np.nan), 1)
    )
    centre[:, _CONSTANT] = 0
    columns = np.nan_to_num(cases.covariates - centre[:, None])
    place, width = columns[..., recipe.place], columns[..., recipe.width]
    outcomes = cases.outcomes._replace(value=cases.outcomes.value - centre[:, _MEAN, None])
    borrowed = np.maximum(recipe.borrowed, np.where(count < _SCARCE, _SCARCE, 0))[:, None]
    pooling = common is None and stations > 1
    shared = dict(common or {})

    terms = len(recipe.place)
    strength = np.full(terms + len(recipe.width), _EXTRA)
    strength[[0, 1, terms, terms + 1]] = _FREE, _FREE, 1, 1
    strength[:terms][np.isin(recipe.place, recipe.weak)] = _WEAK
    if pooling:
        # Each station's bias is removed first, or the common fit would take it for scatter.
        bias = averages.mean(outcomes.value, 1)
        within = outcomes._replace(value=outcomes.value - bias[:, None])
        shared["first"] = _fit_first_stage(*join_stations(place, width, within, stations), strength)
        shared["first"][:, 0] += np.nan_to_num(averages.mean(bias.reshape(stations, -1), 0))
    lent = np.ones_like(strength)
    lent[[0, terms]] = _OWN_BIAS, _OWN_WIDTH
    priors: list[tuple[np.ndarray, np.ndarray | float]] = [
        _common_prior(shared.get("first"), borrowed)
    ]
    if recipe.shared_leads:
        rank = np.sqrt(np.arange(len(count)) % leads / leads)
        # Each lead's covariates are centred on their own means, for which the constants make up.
        varying = [(0, rank), (1, rank), (terms, rank)]
        varying += [(0, centre[:, _MEAN]), (terms, centre[:, _SPREAD])]
        across = fit_across_leads(
            _fit_first_stage,
            place,
            width,
            outcomes,
            strength=strength,
            leads=leads,
            varying=varying,
        )
        priors.append((across, recipe.shared_leads))
    prior, weight = blend_priors(*priors)
    found = _fit_first_stage(place, width, outcomes, np.maximum(strength, lent * weight), prior)

    fitted = {"centre": centre, "place": np.zeros_like(centre), "width": np.zeros_like(centre)}
    fitted["place"][:, recipe.place], fitted["width"][:, recipe.width] = np.split(found, [terms], 1)
    fitted["place"][:, _CONSTANT] += np.where(count > 0, centre[:, _MEAN], np.nan)
    means = mask_missing(cases.covariates[..., _MEAN], cases.outcomes.value)
    fitted["mean_range"] = np.stack([np.fmin.reduce(means, 1), np.fmax.reduce(means, 1)], 1)
    fitted["usual_size"] = np.zeros((len(centre), 1))
    fitted["recent"] = np.zeros((len(centre), len(RECENT)))
    fitted["usual_weight"] = np.zeros((len(centre), len(MEMORIES)))
    if recipe.recent:
        middle, scale = first_stage(cases, fitted)
        errors = cases.outcomes._replace(value=(cases.outcomes.value - middle) / scale)
        sums = _error_sums(expected_errors(*errors), cases.times, cases.wait, recipe)
        weights = np.where(verified[..., None], sums[..., 0], np.nan)
        fitted["usual_weight"] = np.nan_to_num(averages.mean(weights, 1))
        place, width = np.split(
            _recent_covariates(sums, fitted["usual_weight"]), [len(MEMORIES)], -1
        )
        if pooling:
            shared["second"] = _fit_second_stage(
                *join_stations(place, width, errors, stations), _EXTRA
            )
        priors = [_common_prior(shared.get("second"), borrowed)]
        if recipe.shared_leads:
            strength = np.full(len(RECENT), _EXTRA)
            varying = [(term, rank) for term in range(len(MEMORIES))]
            across = fit_across_leads(
                _fit_second_stage,
                place,
                width,
                errors,
                strength=strength,
                leads=leads,
                varying=varying,
            )
            priors.append((across, recipe.shared_leads))
        prior, weight = blend_priors(*priors)
        fitted["recent"] = _fit_second_stage(
            place, width, errors, np.maximum(_EXTRA, weight), prior
        )
        if recipe.drifting:
            sizes = _error_sizes(expected_errors(*errors), *_corrections(sums, fitted))
            fitted["usual_size"] = np.nan_to_num(averages.mean(sizes, 1))[:, None]
    return fitted, shared


def first_stage(cases: Cases, fitted: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Predict the place and width `(point, case)` from the forecast alone, without recent errors.

    The *place* and the *width* are the location and the scale of the forecast distribution.
    `fitted` holds the coefficients from `fit_stages`. A missing covariate counts as its training
    mean. For a missing predictor the width grows too, if `fitted` holds the `fallback` for it.

    Where the ensemble mean lies beyond those of the training cases, nothing says whether the
    regression's slope still holds or the ensemble is right, with a slope of 1. The place then goes
    on halfway between the two, and the distance to either is added to the standard deviation.
    """
    columns = np.nan_to_num(cases.covariates - fitted["centre"][:, None])
    mean = cases.covariates[..., _MEAN]
    excess = np.nan_to_num(mean - np.clip(mean, *fitted["mean_range"].T[..., None]))
    columns[..., _MEAN] -= excess
    place, log_width = ((columns @ fitted[name][..., None])[..., 0] for name in ("place", "width"))
    usual = fitted["width"][:, _CONSTANT, None]
    width = np.exp(np.clip(log_width, usual - _WIDTH_RANGE, usual + _WIDTH_RANGE))
    slope = fitted["place"][:, _MEAN, None]
    doubt = excess * (1 - slope) / 2
    if cases.corrections is not None:
        place, width = place + width * cases.corrections[..., 0], width * cases.corrections[..., 1]
    if "fallback" in fitted and (missing := np.isnan(cases.departures).astype(float)).any():
        added = (missing @ fitted["fallback"] * missing).sum(-1)
        width = width * np.sqrt(1 + np.maximum(added, 0) / _DEVIATION**2)
    return mask_missing(place + slope * excess + doubt, mean), np.hypot(width, doubt / _DEVIATION)


def first_errors(cases: Cases, fitted: Arrays) -> np.ndarray:
    """Compute the first stage's standardised errors `(point, case)`, which feed the second."""
    place, width = first_stage(cases, fitted)
    return expected_errors((cases.outcomes.value - place) / width, cases.outcomes.side)


def both_stages(
    cases: Cases,
    fitted: Arrays,
    recipe: Recipe,
    earlier: tuple[np.ndarray, np.ndarray] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Predict the final place and width `(point, case)`, with any correction by recent errors.

    `fitted` holds the coefficients from `fit_stages`. `earlier` holds the `first_errors` and the
    times of further starts to learn from, which are not among `cases`.
    """
    place, width = first_stage(cases, fitted)
    if not recipe.recent:
        return place, width
    errors, times = first_errors(cases, fitted), cases.times
    if earlier is not None:
        errors, times = np.hstack([errors, earlier[0]]), np.append(times, earlier[1])
    shift, stretch = _corrections(_error_sums(errors, times, cases.wait, recipe), fitted)
    if recipe.drifting:
        usual = fitted["usual_size"]
        sizes = _error_sizes(errors, shift, stretch) / np.where(usual > 0, usual, np.nan)
        values = np.nan_to_num(np.stack([mask_missing(1.0, sizes), sizes], -1))
        memory = DRIFT_MEMORY * recipe.interval
        sums = _DRIFT_PRIOR + decaying_sums(values, times, cases.wait + recipe.delay, memory)
        stretch = stretch * sums[..., 1] / sums[..., 0]
    own = slice(len(cases.times))
    return place + width * shift[:, own], width * stretch[:, own]


def _corrections(sums: np.ndarray, fitted: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Compute the second stage's shift, in widths, and its factor on the width."""
    parts = _recent_covariates(sums, fitted["usual_weight"]) * fitted["recent"][:, None]
    shift, stretch = (part.sum(-1) for part in np.split(parts, [len(MEMORIES)], -1))
    return shift, np.exp(np.clip(stretch, -_WIDTH_RANGE, _WIDTH_RANGE))


def _error_sizes(errors: np.ndarray, shift: np.ndarray, stretch: np.ndarray) -> np.ndarray:
    """Compute how large the first stage's errors are once the second has corrected them."""
    return np.minimum(np.abs(errors - shift) / stretch, _WILD / 2)


def _error_sums(
    errors: np.ndarray, times: np.ndarray, wait: np.ndarray, recipe: Recipe
) -> np.ndarray:
    """Compute the decaying sums `(point, case, memory, 3)` of 1, the errors and their sizes."""
    errors = np.clip(errors, -_WILD, _WILD)
    known = mask_missing(1.0, errors)
    values = np.nan_to_num(np.stack([known, errors, np.abs(errors) / np.log(4) - 1], -1))
    wait = wait + recipe.delay
    return np.stack([decaying_sums(values, times, wait, m * recipe.interval) for m in MEMORIES], 2)


def _recent_covariates(sums: np.ndarray, usual_weight: np.ndarray) -> np.ndarray:
    """Compute the covariates `RECENT`, which fade to zero as known errors grow few or old."""
    total = sums[..., 0] + _SPARSE * usual_weight[:, None]
    known, error, size = np.moveaxis(sums / np.maximum(total, 1e-300)[..., None], -1, 0)
    return np.concatenate([error, known.mean(-1, keepdims=True), size[..., -1:]], -1)


def _common_prior(common: np.ndarray | None, borrowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return all stations' common coefficients at each point, and their weight there."""
    if common is None:
        return np.zeros_like(borrowed), np.zeros_like(borrowed)
    return np.tile(common, (len(borrowed) // len(common), 1)), borrowed


def _fit_first_stage(
    place: np.ndarray,
    width: np.ndarray,
    outcomes: Outcomes,
    strength: np.ndarray,
    lent: np.ndarray | float = np.nan,
) -> np.ndarray:
    """Fit the first stage, from a first guess by least squares.

    `lent` is the mean of the prior. Where it is NaN, the prior says that the ensemble mean is
    right.
    """
    verified, terms = ~np.isnan(outcomes.value), place.shape[2]
    value, count = np.nan_to_num(outcomes.value), verified.sum(1)
    prior = np.zeros((len(value), terms + width.shape[2]))
    prior[:, 1], prior[:, terms] = 1, np.nan
    prior = np.where(np.isnan(lent), prior, lent)
    ridge = strength * _mean_squares(place, width, verified)
    across = (place * verified[..., None]).swapaxes(1, 2)
    normal = across @ place + ridge[:, :terms, None] * np.eye(terms)
    line = np.linalg.solve(normal, across @ value[..., None] + (ridge * prior)[:, :terms, None])
    misses = (value - (place @ line)[..., 0]) * verified
    # A line through two cases misses neither, and says nothing of the scatter.
    misses = np.where(count[:, None] > 2, misses, (value - place[..., 1]) * verified)
    deviation = np.sqrt((misses**2).sum(1) / np.maximum(count - 2, 1))
    log_width = np.log(np.maximum(deviation, 1e-9 * np.abs(value).max(1) + 1e-30) / _DEVIATION)
    prior[:, terms] = np.where(np.isnan(prior[:, terms]), log_width, prior[:, terms])
    weight = np.broadcast_to(strength, prior.shape)[:, terms]
    log_width = np.logaddexp(
        2 * log_width + np.log(np.maximum(count, 1) / (count + weight)),
        2 * prior[:, terms] + np.log(weight / (count + weight)),
    )
    start = prior.copy()
    start[:, :terms], start[:, terms] = line[..., 0], log_width / 2
    ridge[:, :terms] *= np.exp(-log_width)[:, None] / 3
    return maximise_likelihood(place, width, outcomes, start=start, prior=prior, precision=ridge)


def _fit_second_stage(
    place: np.ndarray,
    width: np.ndarray,
    outcomes: Outcomes,
    strength: np.ndarray | float,
    lent: np.ndarray | float = np.nan,
) -> np.ndarray:
    ridge = strength * np.maximum(_mean_squares(place, width, ~np.isnan(outcomes.value)), 0.1)
    ridge[:, : place.shape[2]] /= 3
    prior = np.nan_to_num(np.broadcast_to(lent, ridge.shape))
    return maximise_likelihood(place, width, outcomes, start=prior, prior=prior, precision=ridge)


def _mean_squares(place: np.ndarray, width: np.ndarray, verified: np.ndarray) -> np.ndarray:
    """Compute each covariate's mean square, which turns a prior's cases into a precision."""
    share = (verified / np.maximum(verified.sum(1, keepdims=True), 1))[:, None]
    squares = np.concatenate([share @ place**2, share @ width**2], -1)[:, 0]
    return np.where(squares > 1e-24, squares, 1)
