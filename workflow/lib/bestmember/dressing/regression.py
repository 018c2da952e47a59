"""What `emos` and `kernel` share: normal kernels whose place and width follow the ensemble.

centre = intercept + slope * mean + stretch * (member - mean)
width**2 = width_floor**2 + width_factor**2 * ensemble variance
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bestmember import averages
from bestmember.archive.layout import described
from bestmember.archive.series import Fields, Series
from bestmember.dressing.methods import Fitted

# In units of the residual. It keeps a fit on a few cases from collapsing onto one of them.
_LEAST_WIDTH = 0.01

#: From the misses and widths `(case, space)` and the stretch `(space,)`: the loss of each case,
#: and its derivatives by the miss, the width and the stretch.
Loss = Callable[[np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, ...]]


@dataclass(frozen=True)
class Problem:
    """A series in units in which the least-squares line is zero and its residual is one."""

    predictor: np.ndarray  # the standardised ensemble mean; all of these are 0 for unusable cases
    residual: np.ndarray
    variance: np.ndarray  # relative to its mean
    share: np.ndarray  # of each case in the mean loss
    unit: np.ndarray
    usual: dict[str, np.ndarray]
    units: str

    @classmethod
    def of(cls, series: Series) -> "Problem":
        mean, variance = ensemble_moments(series.forecast)
        usable = ~np.isnan(mean + series.observed)
        share = usable / np.maximum(usable.sum(0), 1)

        def average(values: np.ndarray) -> np.ndarray:
            return np.sum(share * values, 0, where=usable)

        centre, level = average(mean), average(series.observed)
        scale = np.sqrt(average((mean - centre) ** 2))
        scale = np.where(scale > 1e-12 * np.abs(centre), scale, np.inf)
        predictor = (mean - centre) / scale
        tilt = average(predictor * (series.observed - level))
        residual = series.observed - level - tilt * predictor
        unit, spread = np.sqrt(average(residual**2)), average(variance)
        spread = np.where(spread > 0, spread, np.inf)
        level = np.where(usable.any(0), level, np.nan)
        scaled = predictor, residual / np.where(unit > 0, unit, 1), variance / spread
        predictor, residual, variance = (np.where(usable, values, 0) for values in scaled)
        usual = {"centre": centre, "scale": scale, "level": level, "tilt": tilt, "spread": spread}
        return cls(predictor, residual, variance, share, unit, usual, series.units)

    def minimise(self, loss: Loss, start: tuple[float, float, float]) -> np.ndarray:
        """The best parameters `(5, space)`, from a first floor, factor and stretch."""
        from scipy.optimize import minimize

        def objective(flat: np.ndarray) -> tuple[float, np.ndarray]:
            shift, tilt, floor, factor, stretch = flat.reshape(5, -1)
            width = np.sqrt(_LEAST_WIDTH**2 + floor**2 + factor**2 * self.variance)
            miss = self.residual - shift - tilt * self.predictor
            value, by_miss, by_width, by_stretch = (
                self.share * part for part in loss(miss, width, stretch)
            )
            by_width /= width
            slopes = (
                *(-by_miss, -by_miss * self.predictor),
                *(by_width * floor, by_width * factor * self.variance, by_stretch),
            )
            return value.sum(), np.concatenate([slope.sum(0) for slope in slopes])

        # The points are independent, and so alike in these units that one search serves them all.
        first = np.repeat([0, 0, *start], len(self.unit))
        limits = {"maxiter": 100, "ftol": 1e-7, "gtol": 1e-4}
        return minimize(objective, first, jac=True, method="L-BFGS-B", options=limits).x.reshape(
            5, -1
        )

    def fields(self, parameters: np.ndarray) -> Fields:
        """The parameters in the data's own units."""
        (shift, tilt, floor, factor, stretch), usual = parameters, self.usual
        slope = (usual["tilt"] + self.unit * tilt) / usual["scale"]
        per_spread = self.unit / np.sqrt(usual["spread"])
        values = {
            "intercept": (usual["level"] + self.unit * shift - slope * usual["centre"], self.units),
            "slope": (slope, "1"),
            "stretch": (stretch * per_spread, "1"),
            "width_floor": (self.unit * np.hypot(floor, _LEAST_WIDTH), self.units),
            "width_factor": (np.abs(factor) * per_spread, "1"),
        }
        return {
            name: described("space", value, f"{name.replace('_', ' ')} of the regression", units)
            for name, (value, units) in values.items()
        }


def ensemble_moments(forecast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean, and the variance, which is 0 for a single member."""
    return averages.mean(forecast, 1), np.nan_to_num(averages.variance(forecast, 1))


def place_and_width(fitted: Fitted, series: Series) -> tuple[np.ndarray, np.ndarray]:
    """The regressed mean and the kernels' standard deviation, each `(init, 1, space)`."""
    mean, variance = ensemble_moments(series.forecast)
    width = np.sqrt(fitted["width_floor"] ** 2 + fitted["width_factor"] ** 2 * variance)
    return (fitted["intercept"] + fitted["slope"] * mean)[:, None], width[:, None]
