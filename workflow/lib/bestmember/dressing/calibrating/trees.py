"""Correct the regression's place and width with trees, which find bends and interactions.

The trees learn the regression's standardised errors, at all stations and leads together. There is
one forest for each fold of the cross-validation, grown without that fold. A start within the
training period gets only the forest that never saw it, so the errors with which forecasts are
dressed are honest ones. Any other start gets the mean of all the forests.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.dressing.calibrating.covariates import COLUMNS, Cases
from bestmember.dressing.calibrating.forests import Forests
from bestmember.dressing.calibrating.logistic import Outcomes, expected_errors, maximise_likelihood
from bestmember.dressing.calibrating.stages import Recipe, both_stages, first_stage, fit_stages
from bestmember.util.seeds import stream

# The number of trees in each forest, and the least number of cases in a leaf. The size of an error
# is far noisier than its mean, so it needs larger leaves.
_PLACE_TREES, _PLACE_LEAF = 50, 5
_WIDTH_TREES, _WIDTH_LEAF = 20, 30
_MOST_CASES = 40_000  # for each forest
_WILD = 8.0  # the limit on a standardised error, so that one faulty report cannot own a leaf
_NODES = {
    "roots": (("fold", "tree"), "first node of the tree"),
    "feature": (("node",), "feature on which the node splits; -1 for a leaf"),
    "value": (("node",), "threshold of a split, or prediction of a leaf"),
    "children": (("node", "branch"), "next node, up to the threshold and above it"),
}
_OWN_COLUMNS = ("mean", "log spread", "best guess", "earlier lead", "later lead")
_SEASON_COLUMNS = ("annual cosine", "annual sine")


@dataclass(frozen=True)
class Trees:
    """Random forests that correct the regression's place (location) and width (scale)."""

    place: Forests
    width: Forests
    #: The first and last start `(fold, stretch, 2)` of each stretch that a forest did not see.
    periods: np.ndarray
    #: The factor on the place's forests; and the constant and slope that turn the logarithm of the
    #: width's forests into that of a factor on the width.
    scaling: np.ndarray

    @classmethod
    def grow(cls, cases: Cases, recipe: Recipe, seasonal: bool) -> "Trees | None":
        """Grow the forests on the errors of a regression, or return None if the cases are too few.

        The cases' starts must be in order. With `seasonal`, the date of the year is a feature.
        """
        folds = cases.split_folds()
        if sum(len(fold) for _, fold in folds) < len(cases.times):
            return None
        features = _build_features(cases)
        if not seasonal:
            features[..., : len(_SEASON_COLUMNS)] = 0
        samples, unseen = [], np.empty(cases.outcomes.value.shape)
        for training, fold in folds:
            fitted, _ = fit_stages(cases.starts(training), recipe)
            # Recent errors take out the slow changes, which the trees could only learn by heart.
            place, width = both_stages(cases, fitted, recipe)[0], first_stage(cases, fitted)[1]
            errors = np.clip((cases.outcomes.value - place) / width, -_WILD, _WILD)
            unseen[:, fold] = errors[:, fold]
            samples.append(
                _sample(features, expected_errors(errors, cases.outcomes.side), training)
            )
        if min(len(target) for _, target in samples) < 2 * _WIDTH_LEAF:
            return None
        stretches = (np.split(fold, 1 + np.flatnonzero(np.diff(fold) > 1)) for _, fold in folds)
        periods = np.array([[cases.times[rows[[0, -1]]] for rows in own] for own in stretches])
        places = Forests.grow(samples, _PLACE_TREES, _PLACE_LEAF)
        shift = _predict(places, periods, features, cases.times)
        outcomes = Outcomes(unseen, cases.outcomes.side)
        errors = expected_errors(unseen - _fit_scaling(outcomes, shift)[0] * shift, outcomes.side)
        samples = [_sample(features, np.abs(errors), training) for training, _ in folds]
        widths = Forests.grow(samples, _WIDTH_TREES, _WIDTH_LEAF)
        size = _predict(widths, periods, features, cases.times)
        scaling = _fit_scaling(outcomes, shift, _log(size))
        # Held-out errors are larger than fitted ones anyway, and dressing allows for that.
        scaling[1] -= _fit_scaling(outcomes, np.zeros(shift.shape))[1]
        return cls(places, widths, periods, scaling)

    def apply(self, cases: Cases) -> Cases:
        """Return the cases with `corrections`: a shift of each location, and a factor on its scale.

        The covariates stay as they are. `first_stage` applies the corrections when it predicts.
        """
        features, (factor, constant, slope) = _build_features(cases), self.scaling
        shift, size = (
            _predict(forests, self.periods, features, cases.times)
            for forests in (self.place, self.width)
        )
        corrections = factor * shift, np.exp(constant + slope * _log(size))
        return replace(cases, corrections=np.stack(corrections, -1))

    def to_variables(self) -> dict[str, xr.Variable]:
        """Return the variables in which a model stores the trees. All stations share them."""
        stored = {
            "tree_periods": variable(
                ("fold", "stretch_of_fold", "end"), self.periods, "starts that the forest lacks"
            ),
            "tree_scaling": variable("tree_coefficient", self.scaling, "scaling of the forests"),
        }
        for part in ("place", "width"):
            for name, (dims, meaning) in _NODES.items():
                own = tuple(f"{part}_{dim}" if dim in ("tree", "node") else dim for dim in dims)
                values = getattr(getattr(self, part), name)
                stored[f"{part}_tree_{name}"] = variable(own, values, meaning)
        for values in stored.values():
            values.attrs["shared"] = "by all stations and leads"
        return stored

    @classmethod
    def from_model(cls, fitted: Mapping[str, np.ndarray], cases: Cases) -> "Trees":
        """Read the trees of a model for these cases, or raise `InputError` if they are damaged."""
        place, width = (
            Forests(*(fitted[f"{part}_tree_{item.name}"] for item in fields(Forests)))
            for part in ("place", "width")
        )
        for forests in (place, width):
            forests.check(_build_features(cases.starts(np.arange(1))).shape[2])
        return cls(place, width, fitted["tree_periods"], fitted["tree_scaling"])


def _build_features(cases: Cases) -> np.ndarray:
    """Lay out the features `(point, case, feature)`. Stored trees rely on their order."""
    own = [COLUMNS.index(name) for name in (*_SEASON_COLUMNS, *_OWN_COLUMNS)]
    hour = 2 * np.pi * ((cases.times + cases.lead[:, None]) % 24) / 24
    # The usual mean and spread tell the stations apart.
    of_point = cases.lead, cases.usual["usual_mean"], cases.usual["usual_spread"]
    further = [
        np.cos(hour),
        np.sin(hour),
        *(np.broadcast_to(v[:, None], hour.shape) for v in of_point),
    ]
    columns = cases.covariates[..., own], cases.covariates[..., len(COLUMNS) :]
    features = np.concatenate([*columns, np.stack(further, -1)], -1)
    return np.nan_to_num(features).clip(-1e38, 1e38).astype(np.float32)


def _sample(
    features: np.ndarray, target: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Take the verified cases of some starts, or `_MOST_CASES` of them at random."""
    points, rows = np.nonzero(~np.isnan(target[:, starts]))
    chosen = np.sort(stream(0, "trees").permutation(len(rows))[:_MOST_CASES])
    where = points[chosen], starts[rows[chosen]]
    return features[where], target[where]


def _predict(
    forests: Forests, periods: np.ndarray, features: np.ndarray, times: np.ndarray
) -> np.ndarray:
    unseen = ((periods[..., :1] <= times) & (times <= periods[..., 1:])).any(1)
    unseen |= ~unseen.any(0)
    total = np.zeros(features.shape[:2])
    for forest, rows in enumerate(np.asarray(unseen)):
        found = forests.predict(features[:, rows].reshape(-1, features.shape[2]), forest)
        total[:, rows] += found.reshape(len(total), -1)
    return total / unseen.sum(0)


def _log(size: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(size, 0.1))


def _fit_scaling(outcomes: Outcomes, shift: np.ndarray, *log_size: np.ndarray) -> np.ndarray:
    """Regress held-out errors on held-out predictions, since a forest can be too bold or shy."""
    place = shift.reshape(1, -1, 1)
    width = np.stack([np.ones(shift.shape), *log_size], -1).reshape(1, shift.size, -1)
    joined = Outcomes(*(array.reshape(1, -1) for array in outcomes))
    zeros = np.zeros((1, 1 + width.shape[2]))
    found = maximise_likelihood(place, width, joined, start=zeros, prior=zeros, precision=zeros + 1)
    # A forest that is wrong more often than right on these folds is to be ignored, not reversed.
    if found[0, 0] < 0 and shift.any():
        return _fit_scaling(outcomes, np.zeros(shift.shape), *log_size)
    if log_size and found[0, 2] < 0 and log_size[0].any():
        return _fit_scaling(outcomes, shift, np.zeros(shift.shape))
    return found[0]
