"""Regress the centre and width of normal kernels on an ensemble, for `emos` and `kernel`.

centre = intercept + slope * mean + stretch * (member - mean)
width**2 = width_floor**2 + width_factor**2 * ensemble variance
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from bestmember.archive.layout import variable
from bestmember.blocks.block import Block, Fields
from bestmember.dressing import newton
from bestmember.dressing.methods import Fitted
from bestmember.util import averages

# The least width, in units of the residual. It keeps a fit from collapsing onto one of few cases.
_LEAST_WIDTH = 0.01

_ENOUGH = 1e-8  # the fall in the mean loss that is not worth another step
_MOST_STEPS = 100
_RIDGE = 1e-9  # for a parameter that the data say nothing of

#: Each case's loss; its derivatives by the miss, the width and any stretch; and a vector of the
#: same form whose outer product stands for the second derivatives.
Terms = tuple[np.ndarray, Sequence[np.ndarray], Sequence[np.ndarray]]
#: A function of the misses and widths `(point, case)`, any stretch `(point, 1)` and further data.
Loss = Callable[..., Terms]


@dataclass(frozen=True)
class Problem:
    """A block's training cases, standardised for the regression of centre and width.

    The arrays are `(point, case)`. At each point the least-squares line of the observation on the
    ensemble mean is subtracted, and the residual is scaled to 1, so one first guess suits any unit.
    """

    predictor: np.ndarray  # the standardised ensemble mean; all of these are 0 for unusable cases
    residual: np.ndarray
    variance: np.ndarray  # relative to its mean
    share: np.ndarray  # of each case in the mean loss
    unit: np.ndarray  # the root mean square residual at each point, in the data's units
    usual: dict[str, np.ndarray]  # the means and scales that were taken out, at each point
    units: str

    @classmethod
    def of(cls, block: Block) -> "Problem":
        """Standardise a block's cases. One without a forecast or an observation gets no weight."""
        mean, variance = ensemble_moments(block.forecast)
        usable = ~np.isnan(mean + block.observed)
        share = usable / np.maximum(usable.sum(0), 1)

        def average(values: np.ndarray) -> np.ndarray:
            return np.sum(share * values, 0, where=usable.all() or usable)

        centre, level = average(mean), average(block.observed)
        scale = np.sqrt(average((mean - centre) ** 2))
        scale = np.where(scale > 1e-12 * np.abs(centre), scale, np.inf)
        predictor = (mean - centre) / scale
        tilt = average(predictor * (block.observed - level))
        residual = block.observed - level - tilt * predictor
        unit, spread = np.sqrt(average(residual**2)), average(variance)
        spread = np.where(spread > 0, spread, np.inf)
        level = np.where(usable.any(0), level, np.nan)
        scaled = predictor, residual / np.where(unit > 0, unit, 1), variance / spread
        predictor, residual, variance = (np.where(usable, values, 0).T.copy() for values in scaled)
        usual = {"centre": centre, "scale": scale, "level": level, "tilt": tilt, "spread": spread}
        return cls(predictor, residual, variance, share.T.copy(), unit, usual, block.units)

    def minimise(
        self, loss: Loss, start: Sequence[float], *data: np.ndarray, longest_step: float = 1.0
    ) -> np.ndarray:
        """Minimise the mean `loss` at each point, and return the parameters `(5, point)`.

        They are the standardised intercept, slope, width floor, width factor and stretch. `start`
        is a first guess of the floor and factor, and of the stretch if that is to be fitted. `data`
        is passed on to `loss`.
        """
        found = newton.minimise(
            partial(_objective, loss),
            np.tile([0.0, 0.0, *start], (len(self.unit), 1)),
            [self.predictor, self.residual, self.variance, self.share, *data],
            enough=_ENOUGH,
            most_steps=_MOST_STEPS,
            longest_step=longest_step,
        )
        return np.pad(found.T, ((0, 3 - len(start)), (0, 0)))

    def fields(self, parameters: np.ndarray) -> Fields:
        """Convert the result of `minimise` to the model's variables, in the data's own units."""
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
            name: variable("space", value, f"{name.replace('_', ' ')} of the regression", units)
            for name, (value, units) in values.items()
        }


def _objective(
    loss: Loss, parameters: np.ndarray, *data: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    predictor, residual, variance, share, *further = data
    shift, tilt, floor, factor, *stretch = parameters.T[..., None]
    width = np.sqrt(_LEAST_WIDTH**2 + floor**2 + factor**2 * variance)
    value, slopes, root = loss(residual - shift - tilt * predictor, width, *stretch, *further)

    def by_parameter(by_miss: np.ndarray, by_width: np.ndarray, *rest: np.ndarray) -> np.ndarray:
        """Apply the chain rule, but for the factors that all cases of a point share."""
        by_width = by_width / width
        return np.stack([by_miss, by_miss * predictor, by_width, by_width * variance, *rest], 1)

    factors = np.ones_like(parameters)
    factors[:, :2], factors[:, 2:4] = -1, parameters[:, 2:4]
    gradient = (by_parameter(*slopes) @ share[..., None])[..., 0]
    roots = by_parameter(*root)
    hessian = (
        (roots * share[:, None]) @ roots.swapaxes(1, 2) * factors[:, None] * factors[..., None]
    )
    # Where the best floor or factor is 0, all its curvature comes from its being squared.
    hessian[:, [2, 3], [2, 3]] += np.maximum(gradient[:, 2:4], 0)
    hessian += _RIDGE * np.eye(parameters.shape[1])
    return np.einsum("pc,pc->p", value, share), gradient * factors, hessian


def ensemble_moments(forecast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Compute the mean and the variance `(init, space)` of `(init, member, space)`.

    Missing members are skipped, and the variance of a single member is 0.
    """
    return averages.mean(forecast, 1), np.nan_to_num(averages.variance(forecast, 1))


def place_and_width(fitted: Fitted, block: Block) -> tuple[np.ndarray, np.ndarray]:
    """Apply a fitted regression to a block, and return the kernels' centre and width.

    Each is `(init, 1, space)`. The centre has no stretch yet, and the width is a standard
    deviation.
    """
    mean, variance = ensemble_moments(block.forecast)
    width = np.sqrt(fitted["width_floor"] ** 2 + fitted["width_factor"] ** 2 * variance)
    return (fitted["intercept"] + fitted["slope"] * mean)[:, None], width[:, None]
