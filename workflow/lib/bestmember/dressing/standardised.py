"""A forecast distribution that is a centre plus a scale times a standardised past error."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from bestmember.dressing.mixtures import ALMOST, PER_CASE, ErrorPools, Mixture, Resampled
from bestmember.dressing.transforms import Transform

# Beyond the pool's errors, the probability falls as (1 + distance / _TAIL_SCALE) ** -_TAIL_POWER.
# That starts with the slope of a logistic tail, and then falls more slowly, as Student's t does.
_TAIL_POWER = _TAIL_SCALE = 6.0
_LEAST_PROBABILITY = 1e-9  # large enough to survive a subtraction from 1


@dataclass(frozen=True, kw_only=True)
class ScaledErrors(Mixture):
    """One centre for each forecast, plus past trajectories of `errors` times `scale`.

    `centres` and `scale` are `(init, 1, space)`, and the errors are one pool. The sum is the value
    as transformed with `power`, `origin` and `offset`; see `Transform`. Only one series at a
    time can be sampled.
    """

    scale: np.ndarray = field(metadata=PER_CASE)
    errors: ErrorPools
    power: float = 1.0
    origin: float = 0.0
    offset: np.ndarray = field(default_factory=lambda: np.zeros((1, 1, 1)), metadata=PER_CASE)
    #: The value above which the transform goes on as a straight line, so that undoing a root or a
    #: logarithm cannot blow up the upper tail. It is infinite for no such limit.
    knee: np.ndarray = field(default_factory=lambda: np.full((1, 1, 1), np.inf), metadata=PER_CASE)
    #: Whether probabilities and quantiles go on smoothly beyond the pool's extreme errors.
    tails: bool = False

    def without_far_tails(self) -> Self:
        """Return the mixture less its smooth tails, so that it ends at the extreme past errors."""
        return replace(self, tails=False)

    @property
    def _transform(self) -> Transform:
        return Transform(self.power, self.origin, self.offset[:, 0, :, None])

    @property
    def _has_knee(self) -> bool:
        return self.power != 1 and not np.isinf(self.knee).all()

    def _values(self, errors: np.ndarray) -> np.ndarray:
        sums = self.centres[:, 0, :, None] + self.scale[:, 0, :, None] * errors
        transform, knee = self._transform, self.knee[:, 0, :, None]
        if not self._has_knee:
            return transform.invert(sums)
        excess = np.maximum(sums - transform.apply(knee), 0)
        return transform.invert(sums - excess) + excess / transform.slope(knee)

    def _errors_at(self, values: np.ndarray) -> np.ndarray:
        """Undo `_values`."""
        transform, knee = self._transform, self.knee[:, 0, :, None]
        sums = transform.apply(np.minimum(values, knee))
        if self._has_knee:
            sums = sums + np.maximum(values - knee, 0) * transform.slope(knee)
        return (sums - self.centres[:, 0, :, None]) / self.scale[:, 0, :, None]

    def _sample(self, size: int, rng: np.random.Generator) -> np.ndarray:
        pool = self.errors.errors[0]
        # One draw from each slice of the trajectories, from lowest to highest, in a random order.
        order, within = rng.random((len(self.centres), 2, size)).swapaxes(0, 1)
        places = (order.argsort(1) + within) / size * pool.shape[1]
        ranked = np.nansum(pool, 0).argsort(kind="stable")
        entries = ranked.take(places.astype(np.intp), mode="clip")
        return self._values(pool[:, entries].swapaxes(0, 1))

    def _sorted_errors(self, positions: np.ndarray) -> np.ndarray:
        """Return the errors at `positions(space, n)` of the sorted pool."""
        return np.take_along_axis(self.errors.ordered[0], positions.astype(np.intp).clip(0), 1)

    def _at(self, positions: np.ndarray) -> np.ndarray:
        return self._values(self._sorted_errors(positions))

    @property
    def _tail_probability(self) -> np.ndarray:
        """The probability `(space, 1)` beyond either end of the pool: half of one entry's."""
        return 0.5 / np.maximum(self.errors.sizes.T, 1)

    def _quadrature(self) -> np.ndarray:
        return self._values(self.errors.evenly_spaced[0])

    def _quantiles(self, levels: np.ndarray) -> np.ndarray:
        errors = self._sorted_errors(np.ceil((levels - ALMOST) * self.errors.sizes.T) - 1)
        if self.tails:
            rarity = self._tail_probability / np.minimum(levels, 1 - levels).clip(1e-300)
            distance = _TAIL_SCALE * (np.maximum(rarity, 1) ** (1 / _TAIL_POWER) - 1)
            errors = errors + np.sign(levels - 0.5) * distance
        return self._values(errors)

    def _below(self, points: np.ndarray) -> np.ndarray:
        errors = np.ascontiguousarray(self._errors_at(points))
        below = Resampled(centres=np.zeros(self.centres.shape), errors=self.errors)._below(errors)
        if not self.tails:
            return below
        least, most = (self._sorted_errors(end * (self.errors.sizes.T - 1)) for end in (0, 1))
        distance = np.maximum(np.maximum(least - errors, errors - most), 0)
        tail = self._tail_probability * (1 + distance / _TAIL_SCALE) ** -_TAIL_POWER
        tail = np.where(np.isinf(points), 0, np.maximum(tail, _LEAST_PROBABILITY))
        return np.clip(below, tail, 1 - tail)

    def _reach(self) -> tuple[np.ndarray, np.ndarray]:
        ends = self._at(np.array([0, 1]) * (self.errors.sizes.T - 1))[:, None]
        return ends[..., 0] - self.centres, ends[..., 1] - self.centres
