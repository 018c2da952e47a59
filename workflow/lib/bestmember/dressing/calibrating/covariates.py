"""Arrange what is known of a forecast when it is issued as the columns of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bestmember.blocks.block import Block
from bestmember.dressing.calibrating.logistic import Outcomes
from bestmember.dressing.calibrating.predictor_columns import (
    KINDS,
    build_predictor_columns,
    measure_predictors,
    summarise_predictors,
)
from bestmember.dressing.folds import split_folds, to_elapsed_time
from bestmember.dressing.groups import group_numbers
from bestmember.dressing.options import Options
from bestmember.dressing.regression import ensemble_moments
from bestmember.dressing.transforms import Transform
from bestmember.util import averages
from bestmember.util.missing import mask_missing

#: Stored models rely on this order. A column for each group of members follows, and then
#: those of each predictor.
COLUMNS = (
    *("constant", "mean", "log spread", "best guess", "earlier lead", "later lead"),
    *("annual cosine", "annual sine", "half-yearly cosine", "half-yearly sine"),
    *("mean by cosine", "mean by sine"),
)
_HOURS_IN_YEAR = 365.2425 * 24
_SPREAD_FLOOR = 0.1  # of the usual spread, so that an ensemble with none has a logarithm
_LOG_OFFSET = 0.01  # of the mean height above the lower bound, so that the bound has a logarithm


@dataclass(frozen=True)
class Cases:
    """The input of `calibrated`'s regression: a block's covariates and observations."""

    covariates: np.ndarray  # (point, case, column); NaN where one is missing
    outcomes: Outcomes
    times: np.ndarray
    lead: np.ndarray
    wait: np.ndarray
    #: Each point's mean forecast, mean spread and neighbouring leads, which a model stores.
    usual: Mapping[str, np.ndarray]
    #: What was done to the forecasts and observations. Its offset is `(point, 1)`.
    transform: Transform
    #: How many predictors there are. Their columns come last.
    predictors: int = 0
    #: Any trees' shift of the place, in widths, and their factor on the width: `(point, case, 2)`.
    corrections: np.ndarray | None = None
    #: The first and last day or month that verify each case, if observations stand for whole ones.
    verifying_periods: np.ndarray | None = None

    @classmethod
    def of(
        cls,
        block: Block,
        options: Options,
        power: float,
        usual: Mapping[str, np.ndarray] | None = None,
    ) -> "Cases":
        """Compute the regression's covariates and outcomes from a block.

        The covariates come from the ensemble's mean and spread, the best guess, the neighbouring
        leads and the date, in the order of `COLUMNS`. Those of any groups of members and any
        predictors follow. Forecasts and observations are first raised to `power` above their lower
        bound, with 0 for the logarithm. `usual` holds a model's training means and neighbouring
        leads. Without it, the block's own are used.
        """
        origin = options.lower_bound or 0.0
        offset = usual["offset"] if usual else _log_offset(block, origin, power)
        transform = Transform(power, origin, offset)
        members = transform.apply(block.forecast)
        mean, variance = ensemble_moments(members)
        spread, times = mask_missing(np.sqrt(variance), mean), to_elapsed_time(block.init)
        usual = usual or {
            "usual_mean": averages.mean(mean, 0),
            "usual_spread": averages.mean(spread, 0),
            "offset": offset,
            **_neighbours(block.lead),
        }
        guess = np.nan if block.best_guess is None else transform.apply(block.best_guess)
        angle = 2 * np.pi * times[:, None] / _HOURS_IN_YEAR
        waves = [wave(turns * angle) for turns in (1, 2) for wave in (np.cos, np.sin)]
        floor = _SPREAD_FLOOR * usual["usual_spread"]
        columns: list[np.ndarray | float] = [
            *(1.0, mean, np.log(np.where(floor > 0, spread + floor, 1)), guess - mean),
            *(_at(mean, block.lead, usual[f"{s}_lead"]) - mean for s in ("earlier", "later")),
            *waves,
            *((mean - usual["usual_mean"]) * wave for wave in waves[:2]),
        ]
        if options.groups:
            group = group_numbers(members.shape[1], options)
            columns += [averages.mean(members[:, group == g], 1) - mean for g in np.unique(group)]
        if options.predictors:
            summary = (*summarise_predictors(block, options.predictors), mean)
            if "predictor_slope" not in usual:
                usual = {**usual, **measure_predictors(*summary)}
            columns += list(build_predictor_columns(*summary, usual))
        covariates = np.stack([np.broadcast_to(column, mean.shape).T for column in columns], -1)
        low, high = options.bounds
        observed = np.clip(mask_missing(block.observed, mean), low, high).T.copy()
        transform = replace(transform, offset=offset[:, None])
        side = (observed >= high).astype(np.int8) - (observed <= low)
        return cls(
            covariates,
            Outcomes(transform.apply(observed), side),
            times,
            block.lead,
            block.wait,
            usual,
            transform,
            len(options.predictors or ()),
            verifying_periods=block.verifying_periods,
        )

    def split_folds(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """List the cases to train on and those to hold out, for each fold of a cross-validation."""
        return list(split_folds(self.times, self.wait, self.verifying_periods))

    def column_of(self, predictor: int, kind: str = "departure") -> int:
        """Return the position among the covariates of a predictor's column of one `kind`.

        `predictor` counts from 0, and `kind` is "departure", "value" or "log spread".
        """
        return (
            self.covariates.shape[2]
            - len(KINDS) * (self.predictors - predictor)
            + KINDS.index(kind)
        )

    @property
    def departures(self) -> np.ndarray:
        """Each predictor less the value expected from the ensemble mean, or NaN if it is missing.

        The shape is `(point, case, predictor)`.
        """
        return self.covariates[..., self.column_of(0) :: len(KINDS)]

    def without(self, predictor: int) -> "Cases":
        """Return the cases as if one predictor were missing, and with no corrections by trees."""
        departure, value, spread = (self.column_of(predictor, kind) for kind in KINDS)
        covariates = self.covariates.copy()
        covariates[..., value] -= np.nan_to_num(covariates[..., departure])
        covariates[..., departure], covariates[..., spread] = np.nan, 0
        return replace(self, covariates=covariates, corrections=None)

    def starts(self, rows: np.ndarray) -> "Cases":
        """Return the cases at the positions `rows`, for all points."""
        outcomes = Outcomes(*(array[:, rows] for array in self.outcomes))
        periods = self.verifying_periods
        return replace(
            self,
            verifying_periods=None if periods is None else periods[rows],
            covariates=self.covariates[:, rows],
            outcomes=outcomes,
            times=self.times[rows],
            corrections=None if self.corrections is None else self.corrections[:, rows],
        )

    def points(self, chosen: np.ndarray) -> "Cases":
        """Return all cases of the points at the positions `chosen`."""
        outcomes = Outcomes(*(array[chosen] for array in self.outcomes))
        return replace(
            self,
            covariates=self.covariates[chosen],
            outcomes=outcomes,
            lead=self.lead[chosen],
            wait=self.wait[chosen],
            usual={name: values[..., chosen] for name, values in self.usual.items()},
            corrections=None if self.corrections is None else self.corrections[chosen],
            transform=replace(self.transform, offset=np.asarray(self.transform.offset)[chosen]),
        )


def _log_offset(block: Block, origin: float, power: float) -> np.ndarray:
    if power:
        return np.zeros(len(block.lead))
    height = averages.mean(block.observed, 0) - origin
    return np.where(height > 0, _LOG_OFFSET * height, 1.0)


def _neighbours(lead: np.ndarray) -> dict[str, np.ndarray]:
    """Find the lead before and after each. The first and the last are their own neighbours."""
    leads, place = np.unique(lead, return_inverse=True)
    return {
        "earlier_lead": leads[np.maximum(place - 1, 0)],
        "later_lead": leads[np.minimum(place + 1, len(leads) - 1)],
    }


def _at(values: np.ndarray, lead: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Look up `values(case, space)` at the `wanted` lead of each station; NaN if it has none."""
    count = len(np.unique(lead))
    same = np.isclose(wanted[:, None], lead[:count], rtol=1e-6, atol=0)
    position = np.arange(len(lead)) // count * count + same.argmax(1)
    return np.where(same.any(1), values[:, position], np.nan)
